import { type Mpi, Op, Win } from 'tsmpi';
import { checkAndWipe, fillPattern, patternAt } from '../harness/pattern.js';
import { type Kernel, type KernelRow, MIB, type Work } from '../row.js';

/** Rank 0 works on rank 1's part, inside one long epoch, and rank 1 makes no call on the window. */
function passive({ world }: Mpi, win: Win, step: () => void, isRight: () => boolean): Kernel {
  win.lockAll();
  const check = (): boolean => {
    win.sync();
    const right = isRight();
    win.sync();
    return right;
  };
  return { step: world.rank === 0 ? step : () => undefined, check };
}

function fetchAndOp(mpi: Mpi): Kernel {
  const { world } = mpi;
  const win = Win.allocate(world, BigInt64Array, 1);
  const [one, old] = [BigInt64Array.of(1n), new BigInt64Array(1)];
  let steps = 0;
  const step = (): void => {
    win.fetchAndOp(one, old, 1, 0, Op.SUM);
    win.flush(1);
    steps++;
  };
  return passive(mpi, win, step, () => world.rank !== 0 || Number(old[0]) === steps - 1);
}

function put(bytes: number): Work {
  const kernel = (mpi: Mpi): Kernel => {
    const { world } = mpi;
    const win = Win.allocate(world, Float64Array, bytes / 8);
    const outgoing = fillPattern(new Float64Array(bytes / 8), world.rank);
    const step = (): void => {
      win.put(outgoing, 1);
      win.flush(1);
    };
    return passive(mpi, win, step, () => world.rank === 0 || checkAndWipe(win.local, (index) => patternAt(0, index)));
  };
  return { kernel, peerKernel: `put:${bytes}` };
}

/** The timed fences are empty, so the check sends an element through one more. */
function fence({ world }: Mpi): Kernel {
  const win = Win.allocate(world, Float64Array, 1);
  const check = (): boolean => {
    win.put(Float64Array.of(patternAt(world.rank, 0)), 1 - world.rank);
    win.fence();
    return checkAndWipe(win.local, (index) => patternAt(1 - world.rank, index));
  };
  return { step: () => win.fence(), check };
}

const group = 'windows';

export const windowRows: KernelRow[] = [
  { group, name: 'fetch-and-op', title: 'Fetch-and-op and flush', target: 1, kernel: fetchAndOp, peerKernel: 'fetch' },
  { group, name: 'put-8', title: '8 B put and flush', target: 1, ...put(8) },
  { group, name: 'put-1m', title: '1 MiB put and flush', target: 1, ...put(MIB) },
  { group, name: 'fence', title: 'Fence', target: 1, kernel: fence, peerKernel: 'fence' },
];
