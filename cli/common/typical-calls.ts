// A typical call of each operation, at a size as selection tables count it.
import type { Communicator, CollectiveOperation } from '../../core/index.js';

/** Makes the call once. Operations that have a root take the given one. */
type Call = (root: number) => void;

export function callOf(comm: Communicator, operation: CollectiveOperation, bytes: number): Call {
  const { rank, size } = comm;
  const length = bytes / 8;
  const ones = (items: number): Float64Array => new Float64Array(items).fill(1);
  const block = ones(length);
  const blocks = (): { data: Float64Array; counts: number[] } => ({
    data: ones(length * size),
    counts: new Array(size).fill(length),
  });
  switch (operation) {
    case 'barrier':
      return () => comm.barrier();
    case 'bcast':
      return (root) => comm.bcast(block, root);
    case 'reduce':
    case 'allreduce':
    case 'scan':
    case 'exscan': {
      const recv = ones(length);
      if (operation === 'reduce') return (root) => comm.reduce(block, recv, undefined, root);
      return () => comm[operation](block, recv);
    }
    case 'reduceScatter': {
      const counts = Array.from({ length: size }, (_, i) => Math.floor((length + i) / size));
      const recv = ones(counts[rank]);
      return () => comm.reduceScatter(block, recv, counts);
    }
    case 'alltoall':
    case 'alltoallv': {
      const [send, recv] = [blocks(), blocks()];
      return operation === 'alltoall' ? () => comm.alltoall(send.data, recv.data) : () => comm.alltoallv(send, recv);
    }
  }
  const all = blocks();
  return {
    gather: (root: number) => comm.gather(block, all.data, root),
    gatherv: (root: number) => comm.gatherv(block, all, root),
    scatter: (root: number) => comm.scatter(all.data, block, root),
    scatterv: (root: number) => comm.scatterv(all, block, root),
    allgather: () => comm.allgather(block, all.data),
    allgatherv: () => comm.allgatherv(block, all),
  }[operation];
}
