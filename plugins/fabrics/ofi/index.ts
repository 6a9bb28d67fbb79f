import { definePlugin, MpiError, type Fabric, type FrameReceiver, type Job, type Plugin } from '../../../core/index.js';
import { TcpChannel } from '../tcp/channel.js';
import { OfiChannel } from './channel.js';
import { Library } from './library.js';
import { Port } from './port.js';
import { chooseProvider } from './provider.js';
import { settings, type OfiOptions, type OfiSettings } from './settings.js';

export type { OfiOptions };

async function open(
  job: Job,
  name: string,
  receiver: FrameReceiver,
  values: OfiSettings,
  tcp: Fabric,
): Promise<OfiChannel> {
  const library = new Library(values.library);
  const notices: FrameReceiver = { receive: (peer, memory, at) => channel.hear(peer, memory, at) };
  const lifelines = await tcp.open(job, name, notices);
  if (!(lifelines instanceof TcpChannel)) {
    const problem = 'The fabric ofi runs beside the built-in fabric tcp, and another plugin has taken that name.';
    throw new MpiError('MPI_ERR_ARG', problem, 'Give that plugin a name of its own.', { call: 'init' });
  }
  const port = new Port(library, chooseProvider(library, values, lifelines.host), job.size);
  const channel: OfiChannel = new OfiChannel(job, library, port, await job.exchange(port.name()), lifelines, receiver);
  return channel;
}

/**
 * The fabric that runs on libfabric, the way to InfiniBand, EFA and Slingshot. It has been tested only on libfabric's
 * software providers. It needs Linux, and {@link tcp} in the stack, over which peers prove themselves.
 * @group Stacks
 */
export function ofi(options: OfiOptions = {}): Plugin {
  return definePlugin({
    kind: 'fabric',
    name: 'ofi',
    description: "libfabric's reliable datagram endpoints",
    requires: ['tcp'],
    settings,
    options,
    create: (values, container) => ({
      priority: () => (values.provider === '' ? 1 : 20),
      open: (job, name, receiver) => open(job, name, receiver, values, container.resolve<Fabric>('tcp')),
    }),
  });
}
