import { setting, type SettingValues } from '../../core/index.js';
import { CHUNK_BYTES } from '../common/chunks.js';
import { flowSettings } from '../common/flow-control.js';

/**
 * The settings of {@link smp}. A size is a number of bytes, or text such as `'8k'`.
 * @group Stacks
 */
export interface SmpOptions {
  /**
   * The largest message that is sent without waiting for its receive.
   * @default '16k'
   */
  readonly eagerLimit?: number | string;
  /**
   * The largest piece in which a long message moves.
   * @default '128k'
   */
  readonly chunkSize?: number | string;
  /**
   * The most eager data that a rank holds for receives not yet posted, divided among its peers.
   * @default '16m'
   */
  readonly unexpectedLimit?: number | string;
  /**
   * The smallest message in shared memory that the receiver copies directly.
   * @default '128k'
   */
  readonly singleCopySize?: number | string;
  /**
   * Sends messages in shared memory like any other.
   * @default false
   */
  readonly singleCopyOff?: boolean;
  /**
   * Leaves all traffic to other devices.
   * @default false
   */
  readonly off?: boolean;
}

export const settings = {
  eagerLimit: setting.bytes({
    help: "The largest message that is sent without waiting for its receive; the fabric's frames may cap it.",
    default: 16 * 1024,
    min: 0,
    max: 64 * 1024,
  }),
  chunkSize: setting.bytes({
    help: 'The largest piece in which a long message moves.',
    default: CHUNK_BYTES,
    min: 64,
    max: 512 * 1024,
  }),
  unexpectedLimit: flowSettings.unexpectedLimit,
  singleCopySize: setting.bytes({
    help: 'The smallest message in shared memory that the receiver copies directly.',
    default: 128 * 1024,
    min: 1,
    max: 2 ** 40,
    aliases: ['MPICH_SMP_SINGLE_COPY_SIZE'],
  }),
  singleCopyOff: setting.boolean({
    help: 'Send messages in shared memory like any other.',
    default: false,
    aliases: ['MPICH_SMP_SINGLE_COPY_OFF'],
  }),
  off: setting.boolean({
    help: 'Leave all traffic to other devices.',
    default: false,
    aliases: ['MPICH_SMP_OFF'],
  }),
};

export type SmpSettings = SettingValues<typeof settings>;
