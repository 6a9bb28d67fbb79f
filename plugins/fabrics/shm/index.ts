import { definePlugin, setting, type Plugin } from '../../../core/index.js';
import { ShmChannel } from './channel.js';
import type { RingShape } from './ring.js';

/**
 * The settings of {@link shm}.
 * @group Stacks
 */
export interface ShmOptions {
  /**
   * The memory that a rank's incoming rings share. Each ring gets a power of two from 32 KiB to 2 MiB of it.
   * @default '4m'
   */
  readonly inboxSize?: number | string;
}

const SMALLEST_BULK = 32 * 1024;
/** Larger than a core's own cache, since writing lines that the reader still holds there is three times slower. */
const LARGEST_BULK = 2 * 2 ** 20;

function shapeFor(inboxBytes: number, ranks: number): RingShape {
  const share = 2 ** Math.floor(Math.log2(inboxBytes / ranks));
  const bulkBytes = Math.min(Math.max(share, SMALLEST_BULK), LARGEST_BULK);
  return { bulkBytes, slots: Math.min(bulkBytes / 512, 512) };
}

/**
 * The fabric between ranks that share memory: a lock-free ring from each to each.
 * @group Stacks
 */
export function shm(options: ShmOptions = {}): Plugin {
  return definePlugin({
    kind: 'fabric',
    name: 'shm',
    description: 'Rings in shared memory',
    options,
    settings: {
      inboxSize: setting.bytes({
        help: "The memory that a rank's incoming rings share; each gets a power of two from 32k to 2m.",
        default: 4 * 2 ** 20,
        min: SMALLEST_BULK,
        max: 64 * 2 ** 20,
      }),
    },
    create: ({ inboxSize }) => ({
      priority: (placement, a, b) => (placement.sharesMemory(a, b) ? 100 : 0),
      open: (job, name, receiver) => new ShmChannel(job, name, shapeFor(inboxSize, job.memory.ranks.length), receiver),
    }),
  });
}
