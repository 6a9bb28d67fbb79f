import { isDeepStrictEqual } from 'node:util';
import type { Mpi } from 'tsmpi';
import type { Kernel, KernelRow } from '../row.js';

function smallObject({ world }: Mpi): Kernel {
  let right = true;
  const step = (iteration: number): void => {
    const task = { id: iteration, name: 'resize', weight: 0.75, shape: [640, 480, 3] };
    if (world.rank === 0) world.sendValue(task, 1, 0);
    const got = world.recvValue<typeof task>(1 - world.rank, 0);
    if (world.rank === 1) world.sendValue(task, 0, 0);
    if (got.id !== iteration || (iteration === 0 && !isDeepStrictEqual(got, task))) right = false;
  };
  return { step, check: () => right };
}

export const valueRows: KernelRow[] = [
  {
    group: 'values',
    name: 'object',
    title: 'Small object ping-pong',
    peers: ['mpi4py'],
    over: ['mpi4py'],
    target: 1,
    kernel: smallObject,
    peerKernel: 'small_object',
    operations: 2,
  },
];
