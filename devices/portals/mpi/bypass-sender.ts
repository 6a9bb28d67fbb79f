import type { Memory, Region } from '../../../core/index.js';
import { regionOf } from '../../common/shared-region.js';
import { sizeAt } from '../nic/wire.js';
import { highBits } from './bits.js';
import { Field, Head, matchedAt, slotAt, State, type Boards } from './board.js';
import { RegisteredBuffers } from './registrations.js';
import type { Site } from './site.js';

/** How many envelopes a sender remembers for each peer. With more in flight, it does not bypass. */
const REMEMBERED = 64;

/** A peer's board, and the envelopes that went to that peer over the wire. Counts wrap at 32 bits. */
class Target {
  readonly envelopes = new Int32Array(2 * REMEMBERED);
  sent = 0;
  /** After a cancelled send the record is out of step, until the peer has caught up. */
  unsure = false;

  constructor(readonly board: Memory) {}
}

/** Delivers a message straight into a receive that its peer shows, where that keeps MPI's order. */
export class BypassSender {
  /** By world rank; null for one that shares no memory. */
  private readonly targets: (Target | null | undefined)[];
  private readonly buffers: RegisteredBuffers;
  private readonly matchedWord: number;

  constructor(
    private readonly site: Site,
    private readonly boards: Boards,
  ) {
    this.targets = Array.from(boards.places, (place) => (place < 0 ? null : undefined));
    this.buffers = new RegisteredBuffers(site);
    this.matchedWord = matchedAt(boards.places[site.rank]);
  }

  /** Returns false, having done nothing, if the message must take the wire. */
  deliver(peer: number, context: number, tag: number, data: Region): boolean {
    const target = this.target(peer);
    // A stale 0 is harmless: the message could as well have come before the receive.
    if (target === null || target.board.i32[Head.Used] === 0) return false;
    const at = this.claim(target, highBits(0, context, this.site.rank), tag);
    if (at >= 0) this.fill(peer, target.board, at, tag, data);
    return at >= 0;
  }

  noteSent(peer: number, high: number, tag: number): void {
    const target = this.target(peer);
    if (target === null) return;
    const at = 2 * (target.sent & (REMEMBERED - 1));
    target.envelopes[at] = high;
    target.envelopes[at + 1] = tag;
    target.sent = (target.sent + 1) | 0;
  }

  noteCancelled(peer: number): void {
    const target = this.target(peer);
    if (target === null) return;
    target.sent = (target.sent - 1) | 0;
    target.unsure = true;
  }

  /** Claims the earliest entry that fits, unless a message still in flight fits it too. Returns its word, or -1. */
  private claim(target: Target, high: number, tag: number): number {
    const words = target.board.i32;
    for (;;) {
      const inFlight = (target.sent - Atomics.load(words, this.matchedWord)) | 0;
      if (inFlight === 0) target.unsure = false;
      if (target.unsure || inFlight > REMEMBERED) return -1;

      // An entry that appears during the scan is left out, since an earlier one may have appeared behind the scan.
      const serial = Atomics.load(words, Head.Serial);
      let best = -1;
      let bestState = (serial + 1) * 4;
      for (let slot = Atomics.load(words, Head.Used) - 1; slot >= 0; slot--) {
        const state = Atomics.load(words, slotAt(slot));
        if ((state & 3) !== State.Open || state >= bestState || !fits(words, slotAt(slot), high, tag)) continue;
        best = slotAt(slot);
        bestState = state;
      }
      if (best < 0 || Atomics.load(words, Head.Serial) < serial) return -1;
      for (let back = 1; back <= inFlight; back++) {
        const at = 2 * ((target.sent - back) & (REMEMBERED - 1));
        if (fits(words, best, target.envelopes[at], target.envelopes[at + 1])) return -1;
      }
      const claimed = bestState - State.Open + State.Claimed;
      if (Atomics.compareExchange(words, best, bestState, claimed) === bestState) return best;
    }
  }

  private fill(peer: number, board: Memory, at: number, tag: number, data: Region): void {
    const { site } = this;
    const { i32, f64 } = board;
    const buffer = this.buffers.get(peer, i32[at + Field.Registration]);
    const offset = sizeAt(board, (at + Field.Offset) * 4);
    regionOf(buffer, offset, sizeAt(board, (at + Field.Room) * 4)).copyFrom(data);
    i32[at + Field.Source] = site.rank;
    i32[at + Field.Tag] = tag;
    f64[(at + Field.Bytes) >> 1] = data.bytes;
    Atomics.add(i32, at + Field.State, State.Filled - State.Claimed);
    Atomics.add(i32, Head.Filled, 1);
    site.context.job.memory.doorbellOf(peer).ring();
    site.steps.note('out', 'bypass', peer, data.bytes);
  }

  private target(peer: number): Target | null {
    const known = this.targets[peer];
    return known !== undefined ? known : (this.targets[peer] = new Target(this.boards.of(peer)));
  }
}

function fits(words: Int32Array, at: number, high: number, tag: number): boolean {
  const highDiffers = (words[at + Field.High] ^ high) & ~words[at + Field.IgnoreHigh];
  return highDiffers === 0 && ((words[at + Field.Low] ^ tag) & ~words[at + Field.IgnoreLow]) === 0;
}
