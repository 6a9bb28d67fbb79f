import type { MpiError } from '../../../core/index.js';
import type { Protocol } from './bits.js';

/** The memory that the overflow list offers to unexpected messages. */
export interface BlockPlan {
  readonly count: number;
  readonly bytes: number;
  /** Whether a block takes one message, or fills up to its high-water mark. */
  readonly single: boolean;
  /** Whether a full block is emptied into the heap and reused at once, or waits until its messages are received. */
  readonly rotate: boolean;
}

/** What a rank may send to one peer ahead of its receives. A message costs its size, but at least `unit`. */
export interface CreditPlan {
  readonly allowance: number;
  readonly unit: number;
}

/** What a rank holds of unexpected messages. */
export interface Holdings {
  readonly messages: number;
  readonly bytes: number;
  /** Whether the latest one found no room in a block. */
  readonly spilled: boolean;
}

/** The choices by which one MPI on Portals differs from another. */
export interface Design {
  readonly device: string;
  /** The largest message that is sent whole and buffered by its receiver. */
  readonly shortLimit: number;
  readonly longProtocol: Protocol;
  /** Whether a long ready send skips the handshake. */
  readonly trustsReady: boolean;
  /** Whether receives stay in the core's queues, so that every message arrives as unexpected. */
  readonly matchOff: boolean;
  readonly portalPerContext: boolean;
  readonly bypass: boolean;
  readonly blocks: BlockPlan;
  readonly credits: CreditPlan | undefined;
  /** If set, a message is refused when the blocks are full or hold this many. Otherwise it goes to the heap. */
  readonly refuseAt: number | undefined;
  /** Without flow control: the error, if a rank holds more than its settings allow. */
  exhausted?(holdings: Holdings): MpiError | undefined;
}
