import { definePlugin, type Plugin } from '../../core/index.js';
import { GniEndpoint } from './endpoint.js';
import { settings, type GniOptions } from './settings.js';

export type { GniOptions };

/**
 * The protocols of Cray's MPI on the Gemini network, in software, over any fabric. Short messages go through
 * mailboxes, middling ones through a pool of DMA buffers, and long ones by a get or a put once they are matched.
 * @group Stacks
 */
export function gni(options: GniOptions = {}): Plugin {
  return definePlugin({
    kind: 'device',
    name: 'gni',
    description: "Cray Gemini's mailboxes, DMA buffers and rendezvous, over any fabric",
    settings,
    options,
    create: (values) => ({ priority: () => 40, open: (context) => new GniEndpoint(context, values).attach() }),
  });
}
