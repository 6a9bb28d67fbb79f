// The connection to one peer, over a link of the fabric. It counts the slots of the peer's mailbox, and numbers every
// transaction, so that one that is retried is taken exactly once and in its place.
import { copyBytes, type Link, type Memory, type Region } from '../../core/index.js';
import type { Completable } from '../common/intake.js';
import type { Steps } from '../common/steps.js';
import type { CompletionQueue, Retrier } from './completion-queue.js';
import { Fault, type Faults } from './faults.js';
import { takesSlot, type Frame } from './frames.js';

// A frame's first word holds its kind, this mark, its sequence number, and the slots that it returns.
const KIND_MASK = 15;
const DAMAGED = 16;
const SEQUENCE_SHIFT = 5;
const SEQUENCE_MASK = 255;
const SLOTS_SHIFT = 13;

/** What the mailboxes of a rank share. */
export interface Nic {
  readonly steps: Steps;
  readonly completions: CompletionQueue;
  readonly faults: Faults;
  readonly settings: { readonly errorPercent: number };
}

export class Mailbox implements Link, Retrier {
  readonly maxFrame: number;
  readonly commitWith: Link['commitWith'];
  private freeSlots: number;
  private owedSlots = 0;
  private sent = 0;
  private received = 0;
  /** The frame that is being written. */
  private at = 0;
  private bytes = 0;
  /** A copy of the transaction that failed. Nothing may overtake it. */
  private failure: Uint8Array | undefined = undefined;
  private afterRetry: Completable | undefined = undefined;
  /** What completes once the link has let go of a payload; undefined while it has none. */
  private afterPayload: Completable[] | undefined = undefined;

  constructor(
    private readonly nic: Nic,
    private readonly peer: number,
    private readonly link: Link,
    private readonly slots: number,
  ) {
    this.maxFrame = link.maxFrame;
    this.freeSlots = slots;
    // A transaction that may fail is kept to be retried, which a payload cannot be.
    this.commitWith = link.commitWith && nic.settings.errorPercent === 0 ? this.lend.bind(this) : undefined;
  }

  get memory(): Memory {
    return this.link.memory;
  }

  /** Whether so many slots are owed that they should not wait for a frame to ride on. */
  get owesSlots(): boolean {
    return 2 * this.owedSlots >= this.slots;
  }

  admits(kind: Frame): boolean {
    return this.freeSlots > 0 || !takesSlot(kind);
  }

  reserve(bytes: number): number {
    if (this.failure !== undefined) return -1;
    this.bytes = bytes;
    return (this.at = this.link.reserve(bytes));
  }

  commit(): void {
    this.stamp();
    this.transmit();
  }

  /** Completes an operation, through the completion queue, when the frame just committed has succeeded. */
  onSuccess(operation: Completable): void {
    if (this.afterPayload !== undefined) this.afterPayload.push(operation);
    else if (this.failure === undefined) this.nic.completions.succeeded(operation);
    else this.afterRetry = operation;
  }

  retry(): boolean {
    const { link, failure, afterRetry } = this;
    this.at = link.reserve(this.bytes);
    if (this.at < 0) return false;
    copyBytes(link.memory.u8, this.at, failure!, 0, this.bytes);
    this.failure = this.afterRetry = undefined;
    this.nic.steps.note('out', 'retry', this.peer, 0);
    this.transmit();
    if (afterRetry !== undefined) this.onSuccess(afterRetry);
    return true;
  }

  /** Reads the first word of a frame from the peer. Returns its kind, or undefined if it is to be dropped. */
  accept(word: number): Frame | undefined {
    if ((word & DAMAGED) !== 0 || ((word >> SEQUENCE_SHIFT) & SEQUENCE_MASK) !== this.received) {
      this.nic.steps.note('in', (word & DAMAGED) !== 0 ? 'damaged' : 'duplicate', this.peer, 0);
      return undefined;
    }
    const kind: Frame = word & KIND_MASK;
    this.received = (this.received + 1) & SEQUENCE_MASK;
    this.freeSlots += word >> SLOTS_SHIFT;
    if (takesSlot(kind)) this.owedSlots++;
    return kind;
  }

  private stamp(): void {
    const words = this.link.memory.i32;
    const kind: Frame = words[this.at >> 2];
    if (takesSlot(kind)) this.freeSlots--;
    words[this.at >> 2] = kind | (this.sent << SEQUENCE_SHIFT) | (this.owedSlots << SLOTS_SHIFT);
    this.sent = (this.sent + 1) & SEQUENCE_MASK;
    this.owedSlots = 0;
  }

  private lend(payload: Region, sent: () => void): void {
    const waiting: Completable[] = (this.afterPayload = []);
    this.stamp();
    this.link.commitWith!(payload, () => {
      this.afterPayload = undefined;
      for (const operation of waiting) this.onSuccess(operation);
      sent();
    });
  }

  private transmit(): void {
    const fault = this.nic.faults.draw();
    if (fault !== Fault.None) this.fail(fault);
    this.link.commit();
  }

  private fail(fault: Fault): void {
    const { memory } = this.link;
    this.failure = memory.u8.slice(this.at, this.at + this.bytes);
    if (fault === Fault.RequestLost) {
      memory.u8.fill(0, this.at + 4, this.at + this.bytes);
      memory.i32[this.at >> 2] |= DAMAGED;
    }
    this.nic.steps.note('local', 'transient-error', this.peer, 0);
    this.nic.completions.failed(this);
  }
}
