import { definePlugin, type Driver, type Plugin } from '../../../core/index.js';
import { directIo } from '../direct.js';

/**
 * The driver for any POSIX file system that has none of its own.
 * @group Stacks
 */
export function ufs(): Plugin {
  return definePlugin({
    kind: 'driver',
    name: 'ufs',
    description: 'Any POSIX file system',
    create: (): Driver => ({
      fileSystemTypes: [],
      // On one machine the cost is copying, so several cores share it, in rounds that stay in their caches.
      defaultHints: (nodes) => ({ ...(nodes.length === 1 && { cb_config_list: '*:8', cb_buffer_size: 4 * 2 ** 20 }) }),
      adapt: directIo,
    }),
  });
}
