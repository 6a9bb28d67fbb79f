// The two ends of long data that crosses a link in chunks, which one rank copies out while the other copies more in.
import { Region, type Link, type Memory, type PayloadTarget } from '../../core/index.js';
import { beginFrame } from './frames.js';

/** Data is cut into at least this many chunks, so that the two copies overlap, unless they would be tiny. */
const LEAST_CHUNKS = 4;
const SMALLEST_CHUNK = 8 * 1024;
/** From this size on, twice as many chunks gain more in overlap than they cost. */
const AMPLE_CHUNK = 64 * 1024;

/** Each chunk costs half a microsecond, and a few must fit in a core's cache. */
export const CHUNK_BYTES = 128 * 1024;

/** A payload holds up the frames behind it, so a longer message goes as several. */
const LARGEST_PAYLOAD = 4 * 2 ** 20;
/** Below this, a copy costs less than the system call that a payload adds. */
const SMALLEST_PAYLOAD = 32 * 1024;

export type Source = Pick<Region, 'bytes' | 'pack'>;

/** The size of the chunks in which `bytes` move. */
export function chunkFor(bytes: number, limit: number): number {
  const share = Math.min(bytes / LEAST_CHUNKS, Math.max(AMPLE_CHUNK, bytes / (2 * LEAST_CHUNKS)));
  return Math.min(Math.max(Math.ceil(share / 64) * 64, SMALLEST_CHUNK), limit);
}

/** The next piece of a source, if the link can send that straight from its array. */
function payloadFor(link: Link, source: Source, from: number): Region | undefined {
  const left = source.bytes - from;
  const direct = link.commitWith !== undefined && left > SMALLEST_PAYLOAD && source instanceof Region && source.dense;
  return direct ? source.slice(from, Math.min(left, LARGEST_PAYLOAD)) : undefined;
}

export class Outflow {
  private position = 0;
  private readonly chunk: number;

  constructor(
    readonly id: number,
    readonly source: Source,
    limit: number,
  ) {
    this.chunk = chunkFor(source.bytes, limit);
  }

  get done(): boolean {
    return this.position === this.source.bytes;
  }

  /**
   * Sends the next chunk as a frame of a kind. False if the link is full. A link that takes payloads must itself hold
   * back the completion of the send, for as long as it has one.
   */
  write(link: Link, kind: number): boolean {
    const payload = payloadFor(link, this.source, this.position);
    if (payload !== undefined) {
      if (beginFrame(link, kind, 0, 0, this.id, 0) < 0) return false;
      this.position += payload.bytes;
      link.commitWith!(payload, () => undefined);
      return true;
    }
    const length = Math.min(this.source.bytes - this.position, this.chunk);
    const body = beginFrame(link, kind, 0, 0, this.id, length);
    if (body < 0) return false;
    this.source.pack(this.position, length, link.memory, body);
    this.position += length;
    link.commit();
    return true;
  }
}

export class Inflow {
  private position = 0;

  /** Of the `bytes` that will come, those that do not fit in `target` are dropped. */
  constructor(
    private readonly target: Region,
    readonly bytes: number,
  ) {}

  /** Copies a chunk into place, and says whether it was the last. */
  take(memory: Memory, at: number, bytes: number): boolean {
    const { target, position } = this;
    if (position < target.bytes) target.unpack(position, Math.min(bytes, target.bytes - position), memory, at);
    this.position += bytes;
    return this.position === this.bytes;
  }

  /** Says where a chunk that comes as a payload goes. `arrived` is called after it, if it is the last. */
  place(bytes: number, arrived: () => void): PayloadTarget {
    const from = Math.min(this.position, this.target.bytes);
    const target = this.target.slice(from, Math.min(bytes, this.target.bytes - from));
    this.position += bytes;
    return { target, complete: this.position === this.bytes ? arrived : () => undefined };
  }
}
