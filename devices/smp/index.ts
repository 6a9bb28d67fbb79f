import { definePlugin, type Plugin } from '../../core/index.js';
import { SmpEndpoint } from './endpoint.js';
import { settings, type SmpOptions } from './settings.js';

export type { SmpOptions };

/**
 * The device for ranks that share memory. A short message travels with its envelope. A long one waits for its
 * receive and then moves in chunks, which the receiver copies out while the sender copies the next in. One that lies
 * in `mpi.alloc` memory is copied once, by the receiver, as SMARTMAP does.
 * @group Stacks
 */
export function smp(options: SmpOptions = {}): Plugin {
  return definePlugin({
    kind: 'device',
    name: 'smp',
    description: 'Shared memory: inline, pipelined and single-copy messages',
    settings,
    options,
    create: (values) => ({
      priority(placement, a, b) {
        if (values.off || !placement.sharesMemory(a, b)) return 0;
        // Nodes that are only pretended can be reached too, but a network device should have them.
        return placement.nodeOf(a) === placement.nodeOf(b) ? 100 : 1;
      },
      async open(context) {
        const endpoint = new SmpEndpoint(context, values);
        endpoint.channel = await context.connect(endpoint);
        return endpoint;
      },
    }),
  });
}
