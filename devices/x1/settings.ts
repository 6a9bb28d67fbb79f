import { setting, type SettingValues } from '../../core/index.js';
import { stagingSize } from '../common/direct/station.js';
import { flowSettings, type FlowControlOptions } from '../common/flow-control.js';

/**
 * The settings of {@link x1}. A size is a number of bytes, or text such as `'8k'`.
 * @group Stacks
 */
export interface X1Options extends FlowControlOptions {
  /**
   * The packets in each rank's memory, which all its senders share.
   * @default 256
   */
  readonly packets?: number;
  /**
   * The largest standard message that is copied to a buffer, so that its send returns at once. 0 is no buffering.
   * @default 0
   */
  readonly bufferMax?: number | string;
  /**
   * The memory that a rank has for those buffers.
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
  packets: setting.integer({
    help: "The packets in each rank's memory, which all its senders share.",
    default: 256,
    min: 1,
    max: 65536,
  }),
  bufferMax: setting.bytes({
    help: 'The largest standard message that is copied to a buffer, so that its send returns; 0 is no buffering.',
    default: 0,
    min: 0,
    max: 2 ** 30,
  }),
  bufferTotal: setting.bytes({
    help: 'The memory that a rank has for buffered messages; when it is full, a send waits for its receive.',
    default: 4 * 2 ** 20,
    min: 0,
    max: 2 ** 30,
  }),
  stagingSize,
  ...flowSettings,
};

export type X1Settings = SettingValues<typeof settings>;
