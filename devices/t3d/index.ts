import { definePlugin, type Plugin } from '../../core/index.js';
import { directPriority } from '../common/direct/station.js';
import { QueueEndpoint } from './queue.js';
import { settings, type T3dOptions } from './settings.js';
import { SlotsEndpoint } from './slots.js';

export type { T3dOptions };

/**
 * The two designs of MPI on the Cray T3D, in software, for ranks that share memory: a queue that senders lock with a
 * swap, with the T, TA, RTA and RAT protocols; or a slot for each sender, written only by puts.
 * @group Stacks
 */
export function t3d(options: T3dOptions = {}): Plugin {
  return definePlugin({
    kind: 'device',
    name: 't3d',
    description: "The Cray T3D's shared queue or put-only slots, in shared memory",
    settings,
    options,
    create: (values) => ({
      priority: directPriority,
      open: (context) => new (values.design === 'queue' ? QueueEndpoint : SlotsEndpoint)(context, values),
    }),
  });
}
