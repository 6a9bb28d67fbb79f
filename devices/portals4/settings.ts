import { setting, type SettingValues } from '../../core/index.js';
import { bypass } from '../portals/settings.js';

/**
 * The settings of {@link portals4}. A size is a number of bytes, or text such as `'8k'`.
 * @group Stacks
 */
export interface Portals4Options {
  /**
   * The largest message that its receiver buffers, and how much of a longer one a rendezvous sends ahead.
   * @default '16k'
   */
  readonly eagerLimit?: number | string;
  /**
   * Whether a long message is sent whole at once, or its receiver gets all but the start.
   * @default 'eager'
   */
  readonly longProtocol?: 'eager' | 'rendezvous';
  /**
   * How many buffers the overflow list has.
   * @default 16
   */
  readonly overflowBlocks?: number;
  /**
   * The size of each, which also caps `eagerLimit`.
   * @default '1m'
   */
  readonly overflowBlockSize?: number | string;
  /**
   * How many unexpected messages a rank keeps, unless credits bound them.
   * @default 65536
   */
  readonly unexpectedHeaders?: number;
  /**
   * Whether senders spend credits, or a full receiver disables its portal and has them send again, or neither.
   * @default 'credits'
   */
  readonly flowControl?: 'credits' | 'recovery' | 'off';
  /**
   * How many short messages may wait at each peer.
   * @default 1024
   */
  readonly credits?: number;
  /**
   * Lets a sender fill a posted receive in `mpi.alloc` memory while the receiver computes.
   * @default true
   */
  readonly bypass?: boolean;
}

const MIB = 2 ** 20;

export const settings = {
  eagerLimit: setting.bytes({
    help: 'The largest message that its receiver buffers, and how much of a longer one a rendezvous sends ahead.',
    default: 16 * 1024,
    min: 0,
    max: 256 * MIB,
  }),
  longProtocol: setting.choice(['eager', 'rendezvous'], {
    help: 'Whether a long message is sent whole at once, or its receiver gets all but the start.',
    default: 'eager',
  }),
  overflowBlocks: setting.integer({
    help: 'How many buffers the overflow list has.',
    default: 16,
    min: 1,
    max: 65_536,
  }),
  overflowBlockSize: setting.bytes({
    help: 'The size of each overflow buffer, which also caps eagerLimit; memory is taken as it is used.',
    default: MIB,
    min: 64,
    max: 1024 * MIB,
  }),
  unexpectedHeaders: setting.integer({
    help: 'How many unexpected messages a rank keeps, unless credits bound them.',
    default: 65_536,
    min: 1,
    max: 2 ** 28,
  }),
  flowControl: setting.choice(['credits', 'recovery', 'off'], {
    help: 'Whether senders spend credits, or a full receiver disables its portal and has them send again, or neither.',
    default: 'credits',
  }),
  credits: setting.integer({
    help: 'How many short messages may wait at each peer.',
    default: 1024,
    min: 0,
    max: 2 ** 24,
  }),
  bypass,
};

export type Portals4Settings = SettingValues<typeof settings>;
