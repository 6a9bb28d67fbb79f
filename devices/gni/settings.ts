import { setting, type Setting, type SettingValues } from '../../core/index.js';
import { flowSettings, type FlowControlOptions } from '../common/flow-control.js';

/**
 * The settings of {@link gni}. A size is a number of bytes, or text such as `'8k'`.
 * @group Stacks
 */
export interface GniOptions extends FlowControlOptions {
  /**
   * The largest mailbox message (E0), with its header of 40 bytes: from 80 to 1,024, or 0 to go by the job's size.
   * @default 0
   */
  readonly veryShortLimit?: number | string;
  /**
   * The largest eager message (E1), with its header of 40 bytes.
   * @default '8k'
   */
  readonly eagerLimit?: number | string;
  /**
   * The largest rendezvous message that the receiver gets. The sender puts a longer one.
   * @default '512k'
   */
  readonly getLimit?: number | string;
  /**
   * The smallest transfer that is queued for the block transfer engine, and not made at once by FMA.
   * @default '1k'
   */
  readonly rdmaThreshold?: number | string;
  /**
   * The DMA buffers of 32 KiB that a rank has for E1.
   * @default 64
   */
  readonly dmaBuffers?: number;
  /**
   * Sends an E1 buffer right behind its notice, since no NIC is there to answer a get while the sender computes.
   * @default true
   */
  readonly readAhead?: boolean;
  /**
   * The messages that a mailbox holds.
   * @default 128
   */
  readonly mailboxSlots?: number;
  /**
   * Makes each mailbox on first use, and not all of them at the start.
   * @default true
   */
  readonly dynamicConnections?: boolean;
  /**
   * The buffers that can be registered at a time.
   * @default 1024
   */
  readonly registrations?: number;
  /**
   * Keeps a buffer registered after its transfer, until the room is needed.
   * @default true
   */
  readonly lazyDeregistration?: boolean;
  /**
   * The percentage of transactions that are made to fail, and so are retried.
   * @default 0
   */
  readonly errorPercent?: number;
  /**
   * The seed that picks those transactions.
   * @default 1
   */
  readonly errorSeed?: number;
}

/** The header that Cray's limits count in. */
export const NEMESIS_HEADER = 40;

/** Lets a size also be 0. */
function orZero(size: Setting<number>): Setting<number> {
  const parse = (value: unknown): number | undefined => (value === 0 || value === '0' ? 0 : size.parse(value));
  return { ...size, expects: `${size.expects}, or 0`, parse };
}

export const settings = {
  veryShortLimit: orZero(
    setting.bytes({
      help: "The largest mailbox message (E0), with its header of 40 bytes; 0 goes by the job's size.",
      default: 0,
      min: 80,
      max: 1024,
      aliases: ['MPICH_GNI_MAX_VSHORT_MSG_SIZE'],
    }),
  ),
  eagerLimit: setting.bytes({
    help: 'The largest eager message (E1), with its header of 40 bytes.',
    default: 8192,
    min: 0,
    max: 131072,
    aliases: ['MPICH_GNI_MAX_EAGER_MSG_SIZE'],
  }),
  getLimit: setting.bytes({
    help: 'The largest rendezvous message that the receiver gets; the sender puts a longer one.',
    default: 512 * 1024,
    min: 0,
    max: 2 ** 40,
  }),
  rdmaThreshold: setting.bytes({
    help: 'The smallest transfer that is queued for the block transfer engine, and not made at once by FMA.',
    default: 1024,
    min: 0,
    max: 2 ** 40,
    aliases: ['MPICH_GNI_RDMA_THRESHOLD'],
  }),
  dmaBuffers: setting.integer({
    help: 'The DMA buffers of 32k that a rank has for E1.',
    default: 64,
    min: 1,
    max: 16384,
    aliases: ['MPICH_GNI_NUM_BUFS'],
  }),
  readAhead: setting.boolean({
    help: "Send an E1 buffer right behind its notice; if off, the receiver's get waits for the sender's next call.",
    default: true,
  }),
  mailboxSlots: setting.integer({ help: 'The messages that a mailbox holds.', default: 128, min: 1, max: 4096 }),
  dynamicConnections: setting.boolean({
    help: 'Make each mailbox on first use, and not all of them at the start.',
    default: true,
    aliases: ['MPICH_GNI_DYNAMIC_CONN'],
  }),
  registrations: setting.integer({
    help: 'The buffers that can be registered at a time; further transfers wait.',
    default: 1024,
    min: 2,
    max: 2 ** 20,
  }),
  lazyDeregistration: setting.boolean({
    help: 'Keep a buffer registered after its transfer, until the room is needed.',
    default: true,
    aliases: ['MPICH_GNI_NDREG_LAZYMEM'],
  }),
  errorPercent: setting.integer({
    help: 'The percentage of transactions that are made to fail, and so are retried.',
    default: 0,
    min: 0,
    max: 50,
  }),
  errorSeed: setting.integer({ help: 'The seed that picks those transactions.', default: 1, min: 0, max: 2 ** 31 - 1 }),
  ...flowSettings,
};

export type GniSettings = SettingValues<typeof settings>;

/** The most data in a mailbox message. Mailboxes shrink as the job grows, since a rank may need one for every peer. */
export function mailboxLimit({ veryShortLimit }: GniSettings, ranks: number): number {
  return (veryShortLimit || (ranks <= 1024 ? 1024 : ranks <= 16384 ? 512 : 256)) - NEMESIS_HEADER;
}
