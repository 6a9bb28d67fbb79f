import { setting, type SettingValues } from '../../core/index.js';
import { bypass } from '../portals/settings.js';

/**
 * The settings of {@link portals3}. A size is a number of bytes, or text such as `'8k'`.
 * @group Stacks
 */
export interface Portals3Options {
  /**
   * The largest message that is sent without waiting for its receive.
   * @default 128000
   */
  readonly shortLimit?: number | string;
  /**
   * The largest message that is copied, so that its send returns though the network is busy.
   * @default 1024
   */
  readonly veryShortLimit?: number | string;
  /**
   * How many such copies may wait.
   * @default 32
   */
  readonly veryShortBuffers?: number;
  /**
   * Sends very short messages like other short ones.
   * @default false
   */
  readonly veryShortOff?: boolean;
  /**
   * Sends long messages at once, in the hope that their receives are posted.
   * @default false
   */
  readonly eagerLong?: boolean;
  /**
   * Matches in MPI's own queues, so that every short message is copied once more.
   * @default false
   */
  readonly matchOff?: boolean;
  /**
   * Where unexpected messages wait: in three rotating buffers, in fixed slots, or on Puma's heap.
   * @default 'buffers'
   */
  readonly unexpected?: 'buffers' | 'slots' | 'heap';
  /**
   * The size of the three buffers together, or of the heap.
   * @default '60m'
   */
  readonly unexpectedBufferSize?: number | string;
  /**
   * The size of the unexpected event queue. A message takes two entries.
   * @default 20480
   */
  readonly unexpectedEvents?: number;
  /**
   * The number of fixed slots.
   * @default 1024
   */
  readonly slots?: number;
  /**
   * The size of a fixed slot, which also caps `shortLimit`.
   * @default '8k'
   */
  readonly slotSize?: number | string;
  /**
   * How many short messages may wait at each peer: -1 for a fair share of its room, 0 for no flow control.
   * @default -1
   */
  readonly sendCredits?: number;
  /**
   * Gives each communicator, and its collectives, a portal of its own.
   * @default false
   */
  readonly portalPerCommunicator?: boolean;
  /**
   * Lets a sender fill a posted receive in `mpi.alloc` memory while the receiver computes.
   * @default true
   */
  readonly bypass?: boolean;
  /**
   * A rank's room for the one-sided requests of a window, which its origins share equally.
   * @default '6m'
   */
  readonly rmaBufferSize?: number | string;
  /**
   * How many one-sided requests a rank may have outstanding on a window.
   * @default 64
   */
  readonly rmaMaxOutstandingRequests?: number;
}

const MIB = 2 ** 20;

export const settings = {
  shortLimit: setting.bytes({
    help: 'The largest message that is sent without waiting for its receive.',
    default: 128_000,
    min: 0,
    max: 256 * MIB,
    aliases: ['MPICH_MAX_SHORT_MSG_SIZE'],
  }),
  veryShortLimit: setting.bytes({
    help: 'The largest message that is copied, so that its send returns though the network is busy.',
    default: 1024,
    min: 0,
    max: 16_384,
    aliases: ['MPICH_MAX_VSHORT_MSG_SIZE'],
  }),
  veryShortBuffers: setting.integer({
    help: 'How many copies of very short messages may wait for the network.',
    default: 32,
    min: 0,
    max: 65_536,
    aliases: ['MPICH_VSHORT_BUFFERS'],
  }),
  veryShortOff: setting.boolean({
    help: 'Send very short messages like other short ones.',
    default: false,
    aliases: ['MPICH_VSHORT_OFF'],
  }),
  eagerLong: setting.boolean({
    help: 'Send long messages at once, in the hope that their receives are posted.',
    default: false,
    aliases: ['MPICH_PTL_EAGER_LONG'],
  }),
  matchOff: setting.boolean({
    help: "Match in MPI's own queues, so that every short message is copied once more.",
    default: false,
    aliases: ['MPICH_PTL_MATCH_OFF'],
  }),
  unexpected: setting.choice(['buffers', 'slots', 'heap'], {
    help: "Where unexpected messages wait: in three rotating buffers, in fixed slots, or on Puma's heap.",
    default: 'buffers',
  }),
  unexpectedBufferSize: setting.bytes({
    help: 'The size of the three buffers together, or of the heap; memory is taken as it is used.',
    default: 60 * MIB,
    min: 1024,
    max: 4096 * MIB,
    aliases: ['MPICH_UNEX_BUFFER_SIZE'],
  }),
  unexpectedEvents: setting.integer({
    help: 'The size of the unexpected event queue; a message takes two entries.',
    default: 20_480,
    min: 2,
    max: 2 ** 28,
    aliases: ['MPICH_PTL_UNEX_EVENTS'],
  }),
  slots: setting.integer({ help: 'The number of fixed slots.', default: 1024, min: 1, max: 65_536 }),
  slotSize: setting.bytes({
    help: 'The size of a fixed slot, which also caps shortLimit.',
    default: 8192,
    min: 8,
    max: MIB,
  }),
  sendCredits: setting.integer({
    help: 'How many short messages may wait at each peer: -1 for a fair share of its room, 0 for no flow control.',
    default: -1,
    min: -1,
    max: 2 ** 28,
    aliases: ['MPICH_PTL_SEND_CREDITS'],
  }),
  portalPerCommunicator: setting.boolean({
    help: 'Give each communicator, and its collectives, a portal of its own.',
    default: false,
  }),
  bypass,
  rmaBufferSize: setting.bytes({
    help: "A rank's room for the one-sided requests of a window, which its origins share equally.",
    default: 6 * MIB,
    min: 1024,
    max: 4096 * MIB,
    aliases: ['MPICH_RMA_BUFFER_SIZE'],
  }),
  rmaMaxOutstandingRequests: setting.integer({
    help: 'How many one-sided requests a rank may have outstanding on a window.',
    default: 64,
    min: 1,
    max: 2 ** 20,
    aliases: ['MPICH_RMA_MAX_OUTSTANDING_REQS'],
  }),
};

export type Portals3Settings = SettingValues<typeof settings>;
