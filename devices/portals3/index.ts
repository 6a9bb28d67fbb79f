import { definePlugin, type Plugin } from '../../core/index.js';
import { PortalsEndpoint } from '../portals/mpi/endpoint.js';
import { Nic } from '../portals/nic/nic.js';
import { connect } from '../portals/running.js';
import { designOf } from './design.js';
import { deferredWindows } from './one-sided.js';
import { VeryShortSender } from './sender.js';
import { settings, type Portals3Options } from './settings.js';

export type { Portals3Options };

/**
 * The device of the Cray XT3 and XT4, in software: MPI on Portals 3, over any fabric. Receives are match entries.
 * Short messages are sent eagerly; a long one is pulled by its receiver.
 * @group Stacks
 */
export function portals3(options: Portals3Options = {}): Plugin {
  return definePlugin({
    kind: 'device',
    name: 'portals3',
    description: 'Portals 3 as on the Cray XT3, in software: eager short and pulled long messages',
    settings,
    options,
    create: (values) => ({
      priority: () => 20,
      async open(context) {
        const nic = new Nic(context.job);
        const design = designOf(values, context.job.size);
        const endpoint = new PortalsEndpoint(context, design, nic, (...parts) => new VeryShortSender(values, ...parts));
        endpoint.oneSided = deferredWindows(values, endpoint.site.steps);
        await connect('portals3', context, nic);
        return endpoint;
      },
    }),
  });
}
