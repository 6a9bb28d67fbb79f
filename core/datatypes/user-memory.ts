import { copyBytes } from '../memory/copy.js';
import { Memory } from '../memory/memory.js';
import type { TypedArray } from '../memory/typed-array.js';
import { INDEX_MASK } from './kernel-source.js';

/** The most bytes that one window is sure to cover, wherever they start. */
export const WIDEST_SPAN = (INDEX_MASK + 1) / 2;
/** Below this, making the view that a library copy needs costs more than the copy. */
const SHORT_RUN = 256;
/** Up to this, the cheaper call of `set` outweighs its copying shared memory word by word. */
const MEDIUM_RUN = 4096;

const known = new WeakMap<ArrayBufferLike, UserMemory>();

/** The views through which the buffer of a user's array is read and written. Offsets count from the buffer's start. */
export class UserMemory {
  /** Typed views of the buffer, or of a part of it if it is large. */
  window: Memory;
  /** Where the window begins. */
  windowStart = 0;
  private windowEnd: number;
  private readonly view: DataView;

  private constructor(
    private readonly buffer: ArrayBufferLike,
    private readonly byteLength: number,
  ) {
    this.view = new DataView(buffer, 0, byteLength);
    this.windowEnd = Math.min(byteLength, 2 * WIDEST_SPAN);
    this.window = new Memory(buffer, 0, this.windowEnd);
  }

  /** The views of an array's buffer, which are kept while the buffer lives and keeps its length. */
  static of(array: TypedArray): UserMemory {
    const { buffer } = array;
    let memory = known.get(buffer);
    if (memory?.byteLength !== buffer.byteLength)
      known.set(buffer, (memory = new UserMemory(buffer, buffer.byteLength)));
    return memory;
  }

  /** Moves the window, if need be, over bytes [low, high), which are at most `WIDEST_SPAN`. */
  cover(low: number, high: number): void {
    if (low >= this.windowStart && high <= this.windowEnd) return;
    this.windowStart = low - (low % WIDEST_SPAN);
    this.windowEnd = Math.min(this.byteLength, this.windowStart + 2 * WIDEST_SPAN);
    this.window = new Memory(this.buffer, this.windowStart, this.windowEnd - this.windowStart);
  }

  /** Copies one run to `packed`, or else from it. */
  move(packing: boolean, offset: number, packed: Memory, at: number, length: number): void {
    if (length >= SHORT_RUN) this.moveLong(packing, offset, packed, at, length);
    else if (packing) moveShort(packed.view, at, this.view, offset, length);
    else moveShort(this.view, offset, packed.view, at, length);
  }

  private moveLong(packing: boolean, offset: number, packed: Memory, at: number, length: number): void {
    // Between different alignments, `set` copies shared memory byte by byte.
    if (length > MEDIUM_RUN || (offset - at) % 8 !== 0) {
      const run = new Uint8Array(this.buffer, offset, length);
      if (packing) copyBytes(packed.u8, at, run, 0, length);
      else copyBytes(run, 0, packed.u8, at, length);
    } else if (packing) {
      packed.u8.set(new Uint8Array(this.buffer, offset, length), at);
    } else {
      this.cover(offset, offset + length);
      const { buffer, byteOffset } = packed.view;
      this.window.u8.set(new Uint8Array(buffer, byteOffset + at, length), offset - this.windowStart);
    }
  }
}

function moveShort(target: DataView, at: number, source: DataView, from: number, length: number): void {
  const end = at + length;
  for (; at + 8 <= end; at += 8, from += 8) target.setFloat64(at, source.getFloat64(from, true), true);
  if (at + 4 <= end) {
    target.setInt32(at, source.getInt32(from, true), true);
    at += 4;
    from += 4;
  }
  while (at < end) target.setUint8(at++, source.getUint8(from++));
}
