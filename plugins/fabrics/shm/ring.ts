// A one-way queue of frames between two ranks, in shared memory.
//
// Each frame takes one slot, which is a cache line: a sequence number, a length, and a short frame itself. So a short
// message costs one transfer between cores, and the reader never writes to a slot. A longer frame lies in the bulk
// area, whose position both ends track. The reader reports its progress on a line of its own, and seldom.
import type { Doorbell, FrameReceiver, Link, Memory } from '../../../core/index.js';

const LINE = 64;
const SLOT_HEADER = 8;
const INLINE_BYTES = LINE - SLOT_HEADER;
/** Two lines, because processors fetch them in pairs. */
const CONTROL_BYTES = 2 * LINE;
/** Counters wrap at 2^30, which keeps them small integers in V8. */
const WRAP = 2 ** 30 - 1;

/** Then the other peers have their turn. */
const LONGEST_BURST = 32;

const enum Control {
  SlotsRead,
  BulkRead,
  WriterWaits,
}

/** The dimensions of a ring. Both are powers of two. */
export interface RingShape {
  readonly slots: number;
  readonly bulkBytes: number;
}

export function ringBytes({ slots, bulkBytes }: RingShape): number {
  return CONTROL_BYTES + slots * LINE + bulkBytes;
}

/** What the two ends have in common. The ring fills `memory`. */
class RingEnd {
  protected readonly words: Int32Array;
  protected readonly slots: number;
  protected readonly bulkBytes: number;
  private readonly bulkStart: number;
  /** How many frames, and how many bytes of the bulk area, this end has passed. */
  protected frames = 0;
  protected bulk = 0;

  constructor(
    readonly memory: Memory,
    shape: RingShape,
    protected readonly otherEnd: Doorbell,
  ) {
    this.words = memory.i32;
    this.slots = shape.slots;
    this.bulkBytes = shape.bulkBytes;
    this.bulkStart = CONTROL_BYTES + shape.slots * LINE;
  }

  protected slotAt(): number {
    return CONTROL_BYTES + (this.frames & (this.slots - 1)) * LINE;
  }

  /** Where the bulk counter stands after the next frame. A frame that would straddle the end starts over at 0. */
  protected bulkAfter(bytes: number): number {
    const left = this.bulkBytes - (this.bulk & (this.bulkBytes - 1));
    return (this.bulk + (bytes > left ? left : 0) + wholeLines(bytes)) & WRAP;
  }

  protected bulkAt(after: number, bytes: number): number {
    return this.bulkStart + ((after - wholeLines(bytes)) & (this.bulkBytes - 1));
  }
}

function wholeLines(bytes: number): number {
  return (bytes + LINE - 1) & -LINE;
}

export class RingWriter extends RingEnd implements Link {
  readonly maxFrame: number = this.bulkBytes / 4;
  /** The reader's counters as last seen. */
  private slotsRead = 0;
  private bulkRead = 0;

  reserve(bytes: number): number {
    const bulk = bytes > INLINE_BYTES ? this.bulkAfter(bytes) : this.bulk;
    if (!this.fits(bulk) && !this.awaitRoom(bulk)) return -1;
    const slot = this.slotAt();
    this.words[(slot >> 2) + 1] = bytes;
    if (bytes <= INLINE_BYTES) return slot + SLOT_HEADER;
    this.bulk = bulk;
    return this.bulkAt(bulk, bytes);
  }

  commit(): void {
    const slot = this.slotAt();
    this.frames = (this.frames + 1) & WRAP;
    Atomics.store(this.words, slot >> 2, this.frames);
    this.otherEnd.ring();
  }

  private fits(bulk: number): boolean {
    return ((this.frames - this.slotsRead) & WRAP) < this.slots && ((bulk - this.bulkRead) & WRAP) <= this.bulkBytes;
  }

  private refresh(bulk: number): boolean {
    this.slotsRead = Atomics.load(this.words, Control.SlotsRead);
    this.bulkRead = Atomics.load(this.words, Control.BulkRead);
    return this.fits(bulk);
  }

  /** Asks to be woken, and then looks again, in case the reader moved on in between. */
  private awaitRoom(bulk: number): boolean {
    if (this.refresh(bulk)) return true;
    if (Atomics.load(this.words, Control.WriterWaits) === 0) Atomics.store(this.words, Control.WriterWaits, 1);
    return this.refresh(bulk);
  }
}

export class RingReader extends RingEnd {
  /** Hands the next frame, if there is one, to the receiver, and more for as long as it asks. */
  read(peer: number, receiver: FrameReceiver): boolean {
    if (!this.arrived()) return false;
    for (let left = LONGEST_BURST; this.take(peer, receiver) && --left > 0 && this.arrived(););
    return true;
  }

  private arrived(): boolean {
    return Atomics.load(this.words, this.slotAt() >> 2) === ((this.frames + 1) & WRAP);
  }

  private take(peer: number, receiver: FrameReceiver): boolean {
    const slot = this.slotAt();
    const bytes = this.words[(slot >> 2) + 1];
    const inline = bytes <= INLINE_BYTES;
    if (!inline) this.bulk = this.bulkAfter(bytes);
    this.frames = (this.frames + 1) & WRAP;
    const more = receiver.receive(
      peer,
      this.memory,
      inline ? slot + SLOT_HEADER : this.bulkAt(this.bulk, bytes),
      bytes,
    );
    if (!inline || (this.frames & ((this.slots >> 2) - 1)) === 0) this.report();
    return more === true;
  }

  private report(): void {
    const { words } = this;
    Atomics.store(words, Control.BulkRead, this.bulk);
    Atomics.store(words, Control.SlotsRead, this.frames);
    if (Atomics.load(words, Control.WriterWaits) === 0) return;
    Atomics.store(words, Control.WriterWaits, 0);
    this.otherEnd.ring();
  }
}
