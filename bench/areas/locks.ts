// The two tests of "Implementing Byte-Range Locks Using MPI One-Sided Communication", and the mutex. The C peers take
// fcntl locks on a local file. Under the lock each side adds 1 to a shared counter, and a lost addition fails the row.
import { type Mpi, RangeLock, Win, WindowMutex } from 'tsmpi';
import type { Kernel, KernelRow } from '../row.js';

/** Each counter has two cache lines to itself. */
const SLOT = 16;

function counting({ world }: Mpi, conflicting: boolean, lock: (start: number) => void, unlock: () => void): Kernel {
  const counters = Win.allocateShared(world, Float64Array, world.rank === 0 ? SLOT * world.size : 0).sharedQuery(0);
  const slot = conflicting ? 0 : SLOT * world.rank;
  let steps = 0;
  const step = (): void => {
    lock(slot);
    counters[slot]++;
    unlock();
    steps++;
  };
  const check = (): boolean => {
    const right = counters[slot] === (conflicting ? world.size : 1) * steps;
    world.barrier();
    return right;
  };
  return { step, check };
}

function ranges(mpi: Mpi, conflicting: boolean): Kernel {
  const lock = RangeLock.create(mpi.world);
  return counting(
    mpi,
    conflicting,
    (start) => lock.lock(start, start + SLOT),
    () => lock.unlock(),
  );
}

function mutex(mpi: Mpi): Kernel {
  const lock = WindowMutex.create(mpi.world);
  return counting(
    mpi,
    true,
    () => lock.lock(),
    () => lock.unlock(),
  );
}

const row = (name: string, title: string, kernel: KernelRow['kernel'], ranges: string): KernelRow => ({
  group: 'locks',
  name,
  title: `${title} (peers: fcntl)`,
  target: 1,
  kernel,
  peerKernel: `fcntl_lock:${ranges}`,
});

export const lockRows: KernelRow[] = [
  row('lock-disjoint', 'Lock and unlock disjoint ranges', (mpi) => ranges(mpi, false), 'disjoint'),
  row('lock-conflicting', 'Lock and unlock one range', (mpi) => ranges(mpi, true), 'conflicting'),
  row('lock-mutex', 'Lock and unlock a mutex', mutex, 'conflicting'),
];
