import type { Doorbell } from '../contracts/launcher.js';
import type { LockMode } from '../contracts/one-sided.js';

// Indices of words. Those that change often have a cache line each.
const GUARD = 0;
const WATCHERS = 16;
const NEXT_TICKET = 32;
/** The first ticket that has not got in, or that of the exclusive holder. */
const ADMITTED = 33;
/** How many tickets have been given back. */
const RELEASED = 34;
/** For each round of a fence's barrier, the number of the latest fence to have signalled. */
const SIGNALS = 48;
const SLEEPERS = 80;

const GUARD_SPINS = 2000;
const GUARD_NAP_MILLISECONDS = 0.05;
const own = new Int32Array(new SharedArrayBuffer(8));

/** Orders this thread's loads and stores before the call ahead of those after it. */
export function memoryBarrier(): void {
  Atomics.exchange(own, 1, 0);
}

/** Whether a put or get has touched a window since the last flush. Atomic updates end in a barrier of their own. */
export const plainAccesses = { unordered: false };

const slotsFor = (ranks: number): number => 2 ** Math.ceil(Math.log2(ranks + 1));

/**
 * The words that go with one rank's part of a window. Ranks that can address them do so, and the owner acts for the
 * rest, so all forms of access meet here.
 *
 * The lock is a ticket lock for readers and writers: ranks get in by order of arrival, so none starves.
 */
export class Control {
  private readonly words: Int32Array;
  private readonly mask: number;

  /** `bellOf` takes a rank of the window. */
  constructor(
    buffer: ArrayBufferLike,
    ranks: number,
    private readonly owner: number,
    private readonly bellOf: (rank: number) => Doorbell,
  ) {
    this.words = new Int32Array(buffer, 0, Control.bytesFor(ranks) / 4);
    this.mask = slotsFor(ranks) - 1;
  }

  static bytesFor(ranks: number): number {
    return (SLEEPERS + slotsFor(ranks)) * 4;
  }

  /** Begins an atomic update, which must be short and must not wait for anything. */
  enter(): void {
    if (Atomics.compareExchange(this.words, GUARD, 0, 1) !== 0) this.contend();
  }

  leave(): void {
    Atomics.store(this.words, GUARD, 0);
  }

  /** Counts the owner's calls that wait for its memory to change. */
  watch(change: 1 | -1): void {
    Atomics.add(this.words, WATCHERS, change);
  }

  /** Wakes the owner if it waits for its memory to change. */
  changed(): void {
    if (this.words[WATCHERS] !== 0) this.bellOf(this.owner).ring();
  }

  signal(round: number, fence: number): void {
    Atomics.store(this.words, SIGNALS + round, fence);
    this.bellOf(this.owner).ring();
  }

  /** The sender may be a fence ahead already, and the numbers wrap around. */
  isSignalled(round: number, fence: number): boolean {
    return ((Atomics.load(this.words, SIGNALS + round) - fence) | 0) >= 0;
  }

  /** Joins the queue for the lock. The bell of `sleeper` rings when it is worth calling `tryLock` again. */
  takeTicket(sleeper: number): number {
    const ticket = Atomics.add(this.words, NEXT_TICKET, 1);
    Atomics.store(this.words, SLEEPERS + (ticket & this.mask), sleeper);
    return ticket;
  }

  /** Takes the lock if it is the ticket's turn. */
  tryLock(ticket: number, mode: LockMode): boolean {
    const { words } = this;
    if (Atomics.load(words, ADMITTED) !== ticket) return false;
    if (mode === 'exclusive') return Atomics.load(words, RELEASED) === ticket;
    Atomics.add(words, ADMITTED, 1);
    this.wakeNext();
    return true;
  }

  unlock(mode: LockMode): void {
    Atomics.add(this.words, RELEASED, 1);
    if (mode === 'exclusive') Atomics.add(this.words, ADMITTED, 1);
    this.wakeNext();
  }

  /** A stale slot wakes the wrong rank, which is harmless: the right one has yet to look at the lock. */
  private wakeNext(): void {
    const { words } = this;
    const next = Atomics.load(words, ADMITTED);
    if (next !== Atomics.load(words, NEXT_TICKET))
      this.bellOf(Atomics.load(words, SLEEPERS + (next & this.mask))).ring();
  }

  /** The holder may have lost its core, so after a while this gives up ours. */
  private contend(): void {
    const { words } = this;
    for (let spins = 0; Atomics.load(words, GUARD) !== 0 || Atomics.compareExchange(words, GUARD, 0, 1) !== 0;) {
      if (++spins > GUARD_SPINS) Atomics.wait(own, 0, 0, GUARD_NAP_MILLISECONDS);
    }
  }
}
