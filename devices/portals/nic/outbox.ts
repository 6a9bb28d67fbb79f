import { Fifo, type Link } from '../../../core/index.js';
import { CHUNK_BYTES, chunkFor } from '../../common/chunks.js';
import type { Watched } from '../../common/watch-list.js';
import type { Outgoing } from './messages.js';
import { EXTENDED, Kind, kindOf, LONG_HEADER, SHORT_HEADER, type Bytes } from './wire.js';

/** Everything that goes to one peer, in order. What does not fit in the link waits here. */
export class Outbox implements Watched {
  readonly queue = new Fifo<Outgoing>();
  listed = false;
  private readonly largestPiece: number;
  private readonly largestWhole: number;

  constructor(private readonly link: Link) {
    this.largestPiece = Math.min(CHUNK_BYTES, link.maxFrame - 64);
    this.largestWhole = chunkFor(0, this.largestPiece);
  }

  get waiting(): boolean {
    return this.queue.length > 0;
  }

  /** Sends a plain put in one frame, or returns false having done nothing. */
  putNow(route: number, high: number, low: number, data: Bytes): boolean {
    const { link } = this;
    const { bytes } = data;
    if (this.queue.length > 0 || bytes > this.largestWhole) return false;
    const at = this.begin(SHORT_HEADER + bytes, route, high, low, 0);
    if (at < 0) return false;
    data.pack(0, bytes, link.memory, at + SHORT_HEADER);
    link.commit();
    return true;
  }

  /** Writes what fits. When `fair`, it stops after a piece of long data, so that what comes in gets its turn. */
  flush(fair = true): boolean {
    const { queue } = this;
    let worked = false;
    for (let message = queue.peek(); message !== undefined && this.write(message); message = queue.peek()) {
      worked = true;
      if (message.written === payloadOf(message)) queue.shift()!.initiator?.sent?.();
      else if (fair) break;
    }
    return worked;
  }

  private write(message: Outgoing): boolean {
    const { link } = this;
    const payload = payloadOf(message);
    const first = message.written < 0;
    const done = first ? 0 : message.written;
    const piece = Math.min(payload - done, chunkFor(payload, this.largestPiece));
    const extended =
      first && (piece !== message.length || message.offset !== 0 || (message.headerHigh | message.headerLow) !== 0);
    const header = extended ? LONG_HEADER : SHORT_HEADER;
    const route = first ? message.route | (extended ? EXTENDED : 0) : Kind.Chunk;
    const at = this.begin(header + piece, route, message.high, message.low, message.handle);
    if (at < 0) return false;
    if (extended) {
      const { f64, i32 } = link.memory;
      f64[(at >> 3) + 2] = message.length;
      f64[(at >> 3) + 3] = message.offset;
      i32[(at >> 2) + 8] = message.headerHigh;
      i32[(at >> 2) + 9] = message.headerLow;
    }
    message.data.pack(message.from + done, piece, link.memory, at + header);
    link.commit();
    message.written = done + piece;
    return true;
  }

  private begin(bytes: number, route: number, high: number, low: number, handle: number): number {
    const at = this.link.reserve(bytes);
    if (at < 0) return at;
    const words = this.link.memory.i32;
    const word = at >> 2;
    words[word] = route;
    words[word + 1] = high;
    words[word + 2] = low;
    words[word + 3] = handle;
    return at;
  }
}

/** The length of a get or an acknowledgement is only a number. */
function payloadOf({ route, length }: Outgoing): number {
  return kindOf(route) === Kind.Get || kindOf(route) === Kind.Ack ? 0 : length;
}
