import { definePlugin, type FrameReceiver, type Job, type Plugin } from '../../../core/index.js';
import { TcpChannel } from '../common/sockets/channel.js';
import { OfiChannel } from './channel.js';
import { Library } from './library.js';
import { Port } from './port.js';
import { chooseProvider } from './provider.js';
import { settings, type OfiOptions, type OfiSettings } from './settings.js';

export type { OfiOptions };

async function open(job: Job, receiver: FrameReceiver, values: OfiSettings): Promise<OfiChannel> {
  const library = new Library(values.library);
  const notices: FrameReceiver = { receive: (peer, memory, at) => channel.hear(peer, memory, at) };
  const lifelines = await TcpChannel.open(job, { ...values, fabric: 'ofi' }, notices);
  const port = new Port(library, chooseProvider(library, values, lifelines.host), job.size);
  const channel: OfiChannel = new OfiChannel(job, library, port, await job.exchange(port.name()), lifelines, receiver);
  return channel;
}

/**
 * The fabric that runs on libfabric, the way to InfiniBand, EFA and Slingshot. It has been tested only on libfabric's
 * software providers. It needs Linux, and IP between the machines: peers prove themselves over TCP.
 * @group Stacks
 */
export function ofi(options: OfiOptions = {}): Plugin {
  return definePlugin({
    kind: 'fabric',
    name: 'ofi',
    description: "libfabric's reliable datagram endpoints",
    settings,
    options,
    create: (values) => ({
      priority: () => (values.provider === '' ? 1 : 20),
      open: (job, _name, receiver) => open(job, receiver, values),
    }),
  });
}
