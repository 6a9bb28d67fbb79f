// Lets a peer address a rank's shared buffers directly. Handing a buffer over takes microseconds, so both sides
// remember the last few, in numbered slots that messages refer to. Slots change in message order.
import type { SharedMemory } from '../contracts/launcher.js';
import { Region } from './region.js';

/** Also how many buffers a peer can keep from the garbage collector. */
const SLOTS = 8;

/**
 * Lets this rank and one peer address each other's shared buffers: one side sends what `numberOf` returns in a
 * message, and the other passes it to `view`.
 * @group Plugins
 */
export class PeerBuffers {
  private readonly numbers = new WeakMap<ArrayBufferLike, number>();
  private offered = 0;
  private readonly slots: ArrayBufferLike[] = [];
  private accepted = 0;

  /** `user` names the plugin, and is the same on both sides. */
  constructor(
    private readonly memory: SharedMemory,
    private readonly user: string,
    private readonly peer: number,
  ) {}

  /** The number by which the peer finds a buffer. The peer must use such numbers in order, though it may skip some. */
  numberOf(buffer: ArrayBufferLike): number {
    const known = this.numbers.get(buffer);
    if (known !== undefined && known >= this.offered - SLOTS) return known;
    this.memory.offer(this.peer, `${this.user} ${this.offered}`, buffer);
    this.numbers.set(buffer, this.offered);
    return this.offered++;
  }

  /** Views part of a buffer of the peer's. Call it as each number arrives, since a later one may reuse the slot. */
  view(number: number, offset: number, bytes: number): Region {
    for (; this.accepted <= number; this.accepted++) {
      this.slots[this.accepted % SLOTS] = this.memory.accept(this.peer, `${this.user} ${this.accepted}`);
    }
    const buffer = this.slots[number % SLOTS];
    // Node 20 limits an array to 2^32 elements.
    if (bytes < 2 ** 32) return Region.over(new Uint8Array(buffer, offset, bytes), 0, bytes);
    return Region.over(new Float64Array(buffer, 0, Math.floor(buffer.byteLength / 8)), offset, bytes);
  }
}
