import type { Operation } from '../contracts/algorithm.js';
import { definePlugin, type Plugin } from '../contracts/plugin.js';
import { setting } from '../settings/setting.js';

export const OPERATIONS: readonly Operation[] = [
  ...(['barrier', 'bcast', 'gather', 'gatherv', 'scatter', 'scatterv', 'allgather', 'allgatherv'] as const),
  ...(['alltoall', 'alltoallv', 'reduce', 'allreduce', 'reduceScatter', 'scan', 'exscan'] as const),
];

export const AUTOMATIC = 'auto';

/** Declares the settings that force an algorithm. */
export function collectivesPlugin(): Plugin {
  const forcing = OPERATIONS.map((operation) => {
    const help = `The algorithm of every ${operation}, or "${AUTOMATIC}" to follow the selection table.`;
    return [operation, setting.text({ help, default: AUTOMATIC })] as const;
  });
  return definePlugin({
    kind: 'service',
    name: 'collectives',
    description: 'Forces collective algorithms',
    settings: Object.fromEntries(forcing),
    create: (values) => values,
  });
}
