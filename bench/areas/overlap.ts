// Overlap of communication with computation, by the post-work-wait method of COMB. The ratio is the time of a fixed
// piece of work while a batch of messages arrives, over that of the work alone: 1 means that receiving was free.
import { type Mpi, waitAll } from 'tsmpi';
import type { Kernel, KernelRow } from '../row.js';
import { twoWay } from './point-to-point.js';

const BATCH = 10;
const MESSAGE_BYTES = 100_000;
/** About twice as long as the batch takes to arrive. */
const WORK_STEPS = 60_000;

/** Each step needs the one before, and touches no memory. */
function work(seed: number): number {
  let value = seed;
  for (let step = 0; step < WORK_STEPS; step++) value = value * 0.999 + 1;
  return value;
}

/** Rank 1 posts the receives, works without making a call, and waits. Rank 0 sends meanwhile. */
function postWorkWait(messages: number, memory: 'ordinary' | 'alloc'): (mpi: Mpi) => Kernel {
  return (mpi) => {
    const { world } = mpi;
    const { outgoing, incoming, check } = twoWay(mpi, messages * MESSAGE_BYTES, memory);
    const length = MESSAGE_BYTES / 8;
    const data = world.rank === 0 ? outgoing : incoming;
    const parts = Array.from({ length: messages }, (_, i) => data.subarray(i * length, (i + 1) * length));
    let result = 0;
    const send = (): void => {
      world.barrier();
      waitAll(parts.map((part) => world.isend(part, 1)));
    };
    const receive = (): void => {
      const receives = parts.map((part) => world.irecv(part, 0));
      world.barrier();
      result = work(result);
      waitAll(receives);
    };
    return world.rank === 0 ? { step: send, check: () => true } : { step: receive, check: () => result > 0 && check() };
  };
}

const group = 'overlap';
const alone = 'overlap-work';

function row(device: string, memory: 'ordinary' | 'alloc'): KernelRow {
  return {
    group,
    name: `overlap-${device}-${memory}`,
    title: `Work while 10 x 100 KB arrive, ${device}, ${memory === 'alloc' ? '`mpi.alloc`' : 'ordinary'} memory`,
    peers: [],
    over: { row: alone },
    flags: { tsmpi: ['--device', device] },
    kernel: postWorkWait(BATCH, memory),
  };
}

export const overlapRows: KernelRow[] = [
  { group, name: alone, title: 'Work alone', peers: [], kernel: postWorkWait(0, 'ordinary') },
  row('smp', 'alloc'),
  ...['portals3', 'portals4'].flatMap((device) => [row(device, 'ordinary'), row(device, 'alloc')]),
];
