import { definePlugin, type Plugin } from '../../../core/index.js';
import { TcpChannel } from '../common/sockets/channel.js';
import { tcpSettings, type TcpOptions } from '../common/sockets/settings.js';

export type { TcpOptions };

/**
 * The fabric between machines that needs nothing installed: TCP connections, made on first use, to peers that prove
 * that they belong to the job. Traffic is not encrypted. It needs Linux.
 * @group Stacks
 */
export function tcp(options: TcpOptions = {}): Plugin {
  return definePlugin({
    kind: 'fabric',
    name: 'tcp',
    description: 'TCP connections, made on first use',
    settings: tcpSettings,
    options,
    create: (values) => ({
      priority: () => 10,
      open: (job, _name, receiver) => TcpChannel.open(job, { ...values, fabric: 'tcp' }, receiver),
    }),
  });
}
