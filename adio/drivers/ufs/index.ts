import {
  definePlugin,
  type CollectiveAccess,
  type Driver,
  type FileContext,
  type Plugin,
} from '../../../core/index.js';
import { directIo } from '../direct.js';

/**
 * Ranks of one node share a page cache, so while sieving moves less than a buffer through it, that is over before they
 * could have traded data. Readers sieve side by side. Writers take turns, and each moves the span twice.
 */
function quickerAlone({ operation, start, end, sievable }: CollectiveAccess, context: FileContext): boolean {
  const { comm, hints, nodes } = context;
  const passes = operation === 'read' ? 1 : 2 * comm.size;
  const cached = nodes.length === 1 && !hints.direct_read && !hints.direct_write;
  return cached && sievable && passes * (end - start) < (hints.cb_buffer_size as number);
}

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
      adapt: (generic, context) => ({
        ...directIo(generic, context),
        aggregates: (access) => generic.aggregates(access) && !quickerAlone(access, context),
      }),
    }),
  });
}
