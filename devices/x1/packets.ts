// The packets in one rank's memory, and its incoming list. Senders take a free packet and link it to the front of
// the list, each with one atomic operation. The owner takes the whole list at once.
import type { Doorbell, Memory } from '../../core/index.js';
import { Word } from '../common/direct/envelope.js';
import { APART } from '../common/direct/symmetric-heap.js';
import { WakeRequest } from '../common/direct/wake-request.js';

/** 64 words of 8 bytes. */
export const PAYLOAD_BYTES = 512;
/** The address of no packet. */
export const NONE = 0;

const PACKET_BYTES = PAYLOAD_BYTES + APART;
const INCOMING = 0;
const SENDERS_WAIT = APART;
const FIRST_PACKET = 2 * APART;
const FREE = 0;
const TAKEN = 1;

export function packetAreaBytes(packets: number): number {
  return FIRST_PACKET + packets * PACKET_BYTES;
}

/** A packet goes by its offset in `memory`. */
export class Packets {
  private readonly words: Int32Array;
  private readonly room: WakeRequest;
  private starved = false;

  /** A sender begins its search at `cursor`, and so keeps out of the others' way. */
  constructor(
    readonly memory: Memory,
    private readonly count: number,
    private cursor: number,
    private readonly owner: Doorbell,
    senders: readonly Doorbell[],
  ) {
    this.words = memory.i32;
    this.room = new WakeRequest(memory, SENDERS_WAIT, senders);
  }

  /** Takes a free packet. With `NONE`, this rank is woken when there is one. */
  acquire(): number {
    // Searching again before the owner has released any would only take its cache lines away.
    if (this.starved && this.room.asked) return NONE;
    let packet = this.search();
    if (packet === NONE) {
      this.room.ask();
      packet = this.search();
    }
    this.starved = packet === NONE;
    return packet;
  }

  /** Adds a filled packet to the incoming list. */
  post(packet: number): void {
    const { words } = this;
    for (let front = NONE; ;) {
      words[(packet >> 2) + Word.Link] = front;
      const found = Atomics.compareExchange(words, INCOMING, front, packet);
      if (found === front) break;
      front = found;
    }
    this.owner.ring();
    // This changes nothing, but fetches the next packet's cache line while nobody is waiting for it.
    Atomics.or(words, (this.packetAtCursor >> 2) + Word.Flag, 0);
  }

  /** Empties the incoming list, and returns its oldest packet, which `next` leads on from. */
  takeIncoming(): number {
    const { words } = this;
    if (Atomics.load(words, INCOMING) === NONE) return NONE;
    let packet = Atomics.exchange(words, INCOMING, NONE);
    if (this.next(packet) === NONE) return packet;
    let later = NONE;
    while (packet !== NONE) {
      const earlier = this.next(packet);
      words[(packet >> 2) + Word.Link] = later;
      later = packet;
      packet = earlier;
    }
    return later;
  }

  next(packet: number): number {
    return this.words[(packet >> 2) + Word.Link];
  }

  release(packet: number): void {
    Atomics.store(this.words, (packet >> 2) + Word.Flag, FREE);
    this.room.grant();
  }

  private get packetAtCursor(): number {
    return FIRST_PACKET + this.cursor * PACKET_BYTES;
  }

  private search(): number {
    for (let left = this.count; left > 0; left--) {
      const packet = this.packetAtCursor;
      if (++this.cursor === this.count) this.cursor = 0;
      if (Atomics.compareExchange(this.words, (packet >> 2) + Word.Flag, FREE, TAKEN) === FREE) return packet;
    }
    return NONE;
  }
}
