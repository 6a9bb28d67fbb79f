import { type KernelRow, MIB } from '../row.js';
import { pingPong } from './point-to-point.js';

const common = { group: 'processes', over: ['Open MPI'], target: 1.2, flags: { tsmpi: ['--processes'] } } as const;

export const processRows: KernelRow[] = [
  { ...common, name: 'processes-8', title: '8 B ping-pong, two processes', ...pingPong(8) },
  { ...common, name: 'processes-1m', title: '1 MiB ping-pong, two processes', ...pingPong(MIB) },
];
