// The two ends of long data that crosses a link in chunks, which one rank copies out while the other copies more in.
import type { Link, Memory, Region } from '../../core/index.js';
import { beginFrame } from './frames.js';

/** Data is cut into at least this many chunks, so that the two copies overlap, unless they would be tiny. */
const LEAST_CHUNKS = 4;
const SMALLEST_CHUNK = 8 * 1024;

/** The chunk size that suits a core's cache. */
export const CHUNK_BYTES = 32 * 1024;

export type Source = Pick<Region, 'bytes' | 'pack'>;

/** The size of the chunks in which `bytes` move. */
export function chunkFor(bytes: number, limit: number): number {
  return Math.min(Math.max(Math.ceil(bytes / LEAST_CHUNKS / 64) * 64, SMALLEST_CHUNK), limit);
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

  /** Sends the next chunk as a frame of a kind. False if the link is full. */
  write(link: Link, kind: number): boolean {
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
}
