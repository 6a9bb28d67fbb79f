import { definePlugin, type Plugin } from '../../core/index.js';
import { PortalsEndpoint } from '../portals/mpi/endpoint.js';
import { Sender } from '../portals/mpi/sender.js';
import { Nic } from '../portals/nic/nic.js';
import { connect } from '../portals/running.js';
import { atomicUnit } from './atomics.js';
import { designOf } from './design.js';
import { countedWindows } from './one-sided/window.js';
import { RecoveringSender, recoverReceivePortal } from './recovery.js';
import { settings, type Portals4Options } from './settings.js';

export type { Portals4Options };

/**
 * MPI on Portals 4, in software, over any fabric. Receives go on a priority list, and early messages into an overflow
 * list. Long messages are sent eagerly too, and fetched again if they came early.
 * @group Stacks
 */
export function portals4(options: Portals4Options = {}): Plugin {
  return definePlugin({
    kind: 'device',
    name: 'portals4',
    description: 'Portals 4, in software: priority and overflow lists, eager or rendezvous long messages',
    settings,
    options,
    create: (values) => ({
      priority: () => 30,
      async open(context) {
        const nic = new Nic(context.job, atomicUnit());
        const recovers = values.flowControl === 'recovery';
        const Chosen = recovers ? RecoveringSender : Sender;
        const endpoint = new PortalsEndpoint(context, designOf(values), nic, (...parts) => new Chosen(...parts));
        if (recovers) recoverReceivePortal(endpoint.site, endpoint.overflow);
        endpoint.oneSided = countedWindows(endpoint.site);
        await connect('portals4', context, nic);
        return endpoint;
      },
    }),
  });
}
