import { setting, type SettingValues } from '../../core/index.js';
import { stagingSize } from '../common/direct/station.js';
import { flowSettings, type FlowControlOptions } from '../common/flow-control.js';

/**
 * The settings of {@link t3d}. A size is a number of bytes, or text such as `'8k'`.
 * @group Stacks
 */
export interface T3dOptions extends FlowControlOptions {
  /**
   * `queue` is the swap-locked shared queue of CRI/EPCC MPI; `slots` is MPICH's put-only slot for each sender.
   * @default 'queue'
   */
  readonly design?: 'queue' | 'slots';
  /**
   * In `slots`, the largest message that travels with its header.
   * @default '1k'
   */
  readonly shortLimit?: number | string;
  /**
   * In `queue`, the slots of each rank's queue.
   * @default 1024
   */
  readonly queueSlots?: number;
  /**
   * In `queue`, the largest standard message that is copied to a buffer, so that its send returns at once.
   * @default '64k'
   */
  readonly bufferMax?: number | string;
  /**
   * In `queue`, the memory that a rank has for those buffers.
   * @default '4m'
   */
  readonly bufferTotal?: number | string;
  /**
   * The memory of a rank's incoming staging windows, through which ordinary arrays pass.
   * @default '4m'
   */
  readonly stagingSize?: number | string;
}

export const settings = {
  design: setting.choice(['queue', 'slots'], {
    help: "CRI/EPCC MPI's swap-locked shared queue, or MPICH's put-only slot for each sender.",
    default: 'queue',
  }),
  shortLimit: setting.bytes({
    help: 'In the slots design, the largest message that travels with its header.',
    default: 1024,
    min: 0,
    max: 32 * 1024,
  }),
  queueSlots: setting.integer({
    help: "In the queue design, the slots of each rank's queue.",
    default: 1024,
    min: 1,
    max: 2 ** 20,
    aliases: ['MPI_SM_POOL'],
  }),
  bufferMax: setting.bytes({
    help: 'In the queue design, the largest standard message that is copied to a buffer, so that its send returns.',
    default: 64 * 1024,
    min: 0,
    max: 2 ** 30,
    aliases: ['MPI_BUFFER_MAX'],
  }),
  bufferTotal: setting.bytes({
    help: 'In the queue design, the memory for buffered messages; when it is full, a send waits for its receive.',
    default: 4 * 2 ** 20,
    min: 0,
    max: 2 ** 30,
    aliases: ['MPI_BUFFER_TOTAL'],
  }),
  stagingSize,
  ...flowSettings,
};

export type T3dSettings = SettingValues<typeof settings>;
