// A rank's queue of protocol messages, a cache line each, which all its senders share. The lock word holds the next
// index: whoever swaps a valid one out of it owns the queue, until it swaps the next one in.
import type { Doorbell } from '../../core/index.js';
import { APART } from '../common/direct/symmetric-heap.js';
import { WakeRequest } from '../common/direct/wake-request.js';
import type { Pe } from './shmem.js';

const SLOT_BYTES = 64;
const LOCK = 0;
/** `CONSUMED` as a sender last saw it. The lock guards it, and it spares most sends a look at the owner's line. */
const SEEN_CONSUMED = 4;
const LOCK_WANTED = 8;
const CONSUMED = APART;
const ROOM_WANTED = APART + 4;
const FIRST_SLOT = 2 * APART;
const LOCKED = -1;
/** The lock is held for nanoseconds, unless its holder has lost its core. */
const LOCK_TRIES = 16;

export function queueBytes(slots: number): number {
  return FIRST_SLOT + slots * SLOT_BYTES;
}

/** A slot goes by its address in the owner's heap, and its flag is its index plus one. */
export class SharedQueue {
  private readonly lockWanted: WakeRequest;
  private readonly roomWanted: WakeRequest;
  /** Indices wrap here, at a whole number of laps. */
  private readonly wrap: number;
  /** For a sender, the index that it has locked; for the owner, the next to read. */
  private index = 0;
  /** The slot of `index`. */
  private slot = FIRST_SLOT;

  constructor(
    private readonly owner: Pe,
    private readonly slots: number,
    senders: readonly Doorbell[],
  ) {
    this.lockWanted = new WakeRequest(owner.heap, LOCK_WANTED, senders);
    this.roomWanted = new WakeRequest(owner.heap, ROOM_WANTED, senders);
    this.wrap = slots * Math.floor(2 ** 29 / slots);
  }

  /** Locks the queue and returns the slot to fill. With -1, this rank is woken when it is worth trying again. */
  claim(): number {
    if (!this.lock()) return -1;
    if (this.hasRoom() || this.refresh()) return this.slot;
    this.roomWanted.ask();
    if (this.refresh()) return this.slot;
    this.unlock(this.index);
    return -1;
  }

  /** Hands over the claimed slot, and unlocks. */
  publish(): void {
    this.owner.putWord(this.slot, this.index + 1);
    // The owner may have to be woken, which is too slow to do under the lock.
    this.unlock(this.following);
    this.owner.wake();
  }

  /** The owner's next message, or -1. */
  peek(): number {
    return this.owner.getWord(this.slot) === this.index + 1 ? this.slot : -1;
  }

  consume(): void {
    this.moveTo(this.following);
    this.owner.putWord(CONSUMED, this.index);
    this.roomWanted.grant();
  }

  private moveTo(index: number): void {
    this.index = index;
    this.slot = FIRST_SLOT + (index % this.slots) * SLOT_BYTES;
  }

  private get following(): number {
    return this.index + 1 === this.wrap ? 0 : this.index + 1;
  }

  private lock(): boolean {
    for (let left = LOCK_TRIES; left > 0; left--) {
      if (left === 1) this.lockWanted.ask();
      const index = this.owner.swap(LOCK, LOCKED);
      if (index === LOCKED) continue;
      this.moveTo(index);
      return true;
    }
    return false;
  }

  private unlock(index: number): void {
    this.owner.swap(LOCK, index);
    this.lockWanted.grant();
  }

  private hasRoom(): boolean {
    const unread = this.index - this.owner.heap.i32[SEEN_CONSUMED >> 2];
    return (unread < 0 ? unread + this.wrap : unread) < this.slots;
  }

  private refresh(): boolean {
    this.owner.putWord(SEEN_CONSUMED, this.owner.getWord(CONSUMED));
    return this.hasRoom();
  }
}
