import { definePlugin, type Plugin } from '../../core/index.js';
import { directPriority } from '../common/direct/station.js';
import { X1Endpoint } from './endpoint.js';
import { settings, type X1Options } from './settings.js';

export type { X1Options };

/**
 * The protocols of MPI on the Cray X1, in software, for ranks that share memory. A sender takes a packet in the
 * receiver's memory and puts up to 64 words in it, or else a pointer, which the receiver follows and acknowledges.
 * @group Stacks
 */
export function x1(options: X1Options = {}): Plugin {
  return definePlugin({
    kind: 'device',
    name: 'x1',
    description: "The Cray X1's packets and pointers, in shared memory",
    settings,
    options,
    create: (values) => ({ priority: directPriority, open: (context) => new X1Endpoint(context, values) }),
  });
}
