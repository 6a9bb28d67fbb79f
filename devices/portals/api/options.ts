// What the two public interfaces have in common.
import type { Descriptor } from './arguments.js';
import type { EventQueue } from './event-queue.js';

/** Which requests an entry or a search selects. */
export interface Selection {
  /**
   * The initiator's world rank.
   * @default ANY_SOURCE
   */
  readonly source?: number;
  /**
   * The 64 bits that a request must have.
   * @default 0n
   */
  readonly matchBits?: bigint;
  /**
   * The bits that may differ.
   * @default 0n
   */
  readonly ignoreBits?: bigint;
}

/** A match entry with its memory. */
export interface EntryBasics extends Selection {
  /** The memory. Without it, the entry has no bytes. */
  readonly data?: Descriptor;
  /**
   * Whether it takes puts.
   * @default true
   */
  readonly put?: boolean;
  /**
   * Whether it answers gets.
   * @default false
   */
  readonly get?: boolean;
  /**
   * Whether it acknowledges a put that asks for that.
   * @default true
   */
  readonly ack?: boolean;
  /**
   * Whether it cuts a message that is too long, or leaves it to a later entry.
   * @default false
   */
  readonly truncate?: boolean;
  /**
   * Whether messages follow each other in the memory, or go where the initiator says.
   * @default 'remote'
   */
  readonly offset?: 'local' | 'remote';
  /** Where its events go. */
  readonly queue?: EventQueue;
  /** Any value, which comes back in its events. */
  readonly user?: unknown;
}

/** Where a request goes, and where its events do. */
export interface Address {
  /** The target's world rank, which may be this rank's. */
  readonly target: number;
  /** The target's portal, from 0 to 63. */
  readonly portal: number;
  /**
   * The 64 bits that select an entry.
   * @default 0n
   */
  readonly matchBits?: bigint;
  /**
   * In bytes, into the memory of an entry that lets the initiator choose.
   * @default 0
   */
  readonly offset?: number;
  /**
   * 64 bits for the target's event.
   * @default 0n
   */
  readonly headerData?: bigint;
  /**
   * Whether a put asks to be acknowledged.
   * @default false
   */
  readonly ack?: boolean;
  /** Where the initiator's events go. */
  readonly queue?: EventQueue;
  /** Any value, which comes back in those events. */
  readonly user?: unknown;
}

/** An entry that has been put on a list. */
export interface MatchEntry {
  /** Takes it off its list. False if it had left already. */
  unlink(): boolean;
}
