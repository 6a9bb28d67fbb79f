import { type KernelRow, MIB } from '../row.js';
import { pingPong } from './point-to-point.js';

const DEVICES = ['smp', 'portals3', 'portals4', 'gni', 't3d', 'x1'];

export const deviceRows: KernelRow[] = DEVICES.flatMap((device) => {
  const common = {
    group: 'devices',
    peers: ['MPICH'],
    over: ['MPICH'],
    flags: { tsmpi: ['--device', device] },
  } as const;
  return [
    { ...common, name: `${device}-8`, title: `8 B ping-pong, ${device}`, target: 2, ...pingPong(8) },
    { ...common, name: `${device}-1m`, title: `1 MiB ping-pong, ${device}`, target: 1.2, ...pingPong(MIB) },
  ];
});
