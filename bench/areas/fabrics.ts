import { type KernelRow, MIB } from '../row.js';
import { pingPong } from './point-to-point.js';

const overTcp = {
  group: 'fabrics',
  target: 1,
  peers: ['Open MPI'],
  over: ['Open MPI'],
  flags: {
    tsmpi: ['--nodes', '2', '--fabric', 'tcp'],
    'Open MPI': ['--mca', 'btl', 'self,tcp', '--mca', 'btl_tcp_if_include', 'lo'],
  },
} as const;

export const fabricRows: KernelRow[] = [
  { ...overTcp, name: 'tcp-8', title: '8 B ping-pong, loopback TCP', ...pingPong(8) },
  { ...overTcp, name: 'tcp-1m', title: '1 MiB ping-pong, loopback TCP', ...pingPong(MIB) },
];
