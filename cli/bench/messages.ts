// Latency, bandwidth and the main collectives.
import type { Communicator } from '../../core/index.js';
import { callOf } from '../common/typical-calls.js';
import { waitAll } from './library.js';
import type { Timing } from './protocol.js';
import { timeInTurn, timeOnce } from './rounds.js';
import { median } from './statistics.js';

const [KiB, MiB] = [1024, 2 ** 20];
const WINDOW = 16;
const BATCHES = 40;
/** The most that one rank holds for a call with a block for every rank. */
const MOST_BYTES = 16 * MiB;

interface Trial {
  readonly operation: string;
  readonly bytes: number;
  /** How many of the operation one call makes. */
  readonly count: number;
  make(): (turn: number) => void;
}

/** The first rank and the last, which lie on different nodes if any do. The others wait. */
function between(
  { rank, size }: Communicator,
  first: (peer: number) => void,
  last: (peer: number) => void,
): () => void {
  if (rank === 0) return () => first(size - 1);
  return rank === size - 1 ? () => last(0) : () => undefined;
}

function pingPong(comm: Communicator, bytes: number): () => void {
  // One buffer serves both ways, so that the bytes really pass from core to core and no cache can keep them.
  const buffer = new Uint8Array(bytes).fill(1);
  return between(
    comm,
    (peer) => (comm.send(buffer, peer), comm.recv(buffer, peer)),
    (peer) => (comm.recv(buffer, peer), comm.send(buffer, peer)),
  );
}

function stream(comm: Communicator, bytes: number): () => void {
  const buffers = Array.from({ length: WINDOW }, () => new Uint8Array(bytes).fill(1));
  const receipt = new Uint8Array(0);
  return between(
    comm,
    (peer) => (waitAll(buffers.map((buffer) => comm.isend(buffer, peer))), comm.recv(receipt, peer)),
    (peer) => (waitAll(buffers.map((buffer) => comm.irecv(buffer, peer))), comm.send(receipt, peer)),
  );
}

function trialsOf(comm: Communicator): Trial[] {
  const trials = (
    operation: string,
    sizes: number[],
    count: number,
    make: (bytes: number) => (turn: number) => void,
  ): Trial[] => sizes.map((bytes) => ({ operation, bytes, count, make: () => make(bytes) }));
  const sizes = [8, KiB, 64 * KiB, MiB];
  const blocks = sizes.filter((bytes) => bytes * comm.size <= MOST_BYTES);
  const collectives = {
    barrier: [0],
    bcast: sizes,
    reduce: sizes,
    allreduce: sizes,
    allgather: blocks,
    alltoall: blocks,
  };
  return [
    ...trials('latency', sizes, 2, (bytes) => pingPong(comm, bytes)),
    ...trials('bandwidth', sizes, WINDOW, (bytes) => stream(comm, bytes)),
    ...(Object.keys(collectives) as (keyof typeof collectives)[]).flatMap((operation) =>
      trials(operation, collectives[operation], 1, (bytes) => callOf(comm, operation, bytes)),
    ),
  ];
}

export function measureMessages(comm: Communicator, seconds: number): Timing[] {
  const trials = trialsOf(comm);
  const share = seconds / trials.length;
  return trials.map(({ operation, bytes, count, make }) => {
    const call = make();
    let calls = 1;
    const batch = {
      run(): void {
        for (let turn = 0; turn < calls; turn++) call(turn % comm.size);
      },
    };
    // A batch grows until two running are long enough, since one may have been slow for another reason.
    while (Math.min(timeOnce(comm, batch), timeOnce(comm, batch)) < share / BATCHES) calls *= 2;
    return { operation, bytes, seconds: median(timeInTurn(comm, [batch], 0.8 * share)[0]) / calls / count };
  });
}
