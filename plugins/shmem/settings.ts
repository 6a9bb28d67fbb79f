// The one part of SHMEM that is in the library itself, so that its setting is known before any program imports the rest.
import { definePlugin, setting, type Plugin } from '../../core/index.js';

export const symmetricSize = setting.bytes({
  help: "The size of each rank's symmetric heap, in a program that uses tsmpi/shmem.",
  default: 64 * 2 ** 20,
  min: 0,
  max: 2 ** 32,
  aliases: ['SHMEM_SYMMETRIC_SIZE'],
});

/**
 * The options of {@link symmetricHeap}.
 * @group Stacks
 */
export interface SymmetricHeapOptions {
  /**
   * The size of each rank's symmetric heap.
   * @default '64m'
   */
  readonly symmetricSize?: number | string;
}

/**
 * Declares the settings of `tsmpi/shmem`. It allocates nothing.
 * @group Stacks
 */
export function symmetricHeap(options: SymmetricHeapOptions = {}): Plugin {
  return definePlugin({
    kind: 'service',
    name: 'shmem',
    description: 'The symmetric heap of tsmpi/shmem',
    settings: { symmetricSize },
    options,
    create: (values) => values,
  });
}
