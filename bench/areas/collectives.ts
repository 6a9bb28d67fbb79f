import { type Mpi, Op } from 'tsmpi';
import { checkAndWipe, patternAt } from '../harness/pattern.js';
import { type Kernel, type KernelRow, MIB, type Work } from '../row.js';
import { twoWay } from './point-to-point.js';

const LATE_SECONDS = 0.001;

/** A barrier has no data, so the check has each rank come late in turn, and sees that the other is held back. */
function barrier(mpi: Mpi): Kernel {
  const { world } = mpi;
  const signal = new Uint8Array(0);
  const waitsFor = (late: number): boolean => {
    if (world.rank === late) world.recv(signal, 1 - late, 0);
    const start = mpi.wtime();
    if (world.rank !== late) world.send(signal, late, 0);
    else while (mpi.wtime() - start < LATE_SECONDS);
    world.barrier();
    return mpi.wtime() - start >= LATE_SECONDS;
  };
  return { step: () => world.barrier(), check: () => [0, 1].map(waitsFor).every(Boolean) };
}

function allreduce(bytes: number): Work {
  const kernel = (mpi: Mpi): Kernel => {
    const { world } = mpi;
    const { outgoing, incoming } = twoWay(mpi, bytes);
    const sumAt = (index: number): number =>
      (world.size * (patternAt(0, index) + patternAt(world.size - 1, index))) / 2;
    return { step: () => world.allreduce(outgoing, incoming, Op.SUM), check: () => checkAndWipe(incoming, sumAt) };
  };
  return { kernel, peerKernel: `allreduce:${bytes}` };
}

/** The root rotates, so that one rank cannot run ahead and hide the latency. */
function bcast(bytes: number): Work {
  const kernel = (mpi: Mpi): Kernel => {
    const { world } = mpi;
    const { outgoing, incoming, check } = twoWay(mpi, bytes);
    return {
      step: (iteration) => world.bcast(iteration % 2 === world.rank ? outgoing : incoming, iteration % 2),
      check,
    };
  };
  return { kernel, peerKernel: `bcast:${bytes}` };
}

export function alltoall(blockBytes: number): Work {
  const kernel = (mpi: Mpi): Kernel => {
    const { world } = mpi;
    const { outgoing, incoming } = twoWay(mpi, blockBytes * world.size);
    const block = blockBytes / 8;
    const expected = (index: number): number =>
      patternAt(Math.floor(index / block), world.rank * block + (index % block));
    return { step: () => world.alltoall(outgoing, incoming), check: () => checkAndWipe(incoming, expected) };
  };
  return { kernel, peerKernel: `alltoall:${blockBytes}` };
}

const group = 'collectives';

export const collectiveRows: KernelRow[] = [
  { group, name: 'barrier', title: 'Barrier', target: 1, kernel: barrier, peerKernel: 'barrier' },
  { group, name: 'allreduce-8', title: '8 B allreduce', target: 1, ...allreduce(8) },
  { group, name: 'bcast-8', title: '8 B bcast', target: 1, ...bcast(8) },
  { group, name: 'bcast-1m', title: '1 MiB bcast', target: 1, ...bcast(MIB) },
  { group, name: 'alltoall-1m', title: 'Alltoall, 1 MiB to each rank', target: 1, ...alltoall(MIB) },
  { group, name: 'allreduce-1m', title: '1 MiB allreduce', target: 0.7, ...allreduce(MIB) },
  { group, name: 'allreduce-8-ranks', title: '8 B allreduce, 8 ranks', target: 0.7, ranks: 8, ...allreduce(8) },
];
