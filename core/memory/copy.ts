import type { TypedArray } from './typed-array.js';

const fill = Buffer.prototype.fill as (this: Uint8Array, value: ArrayBufferView, start: number, end: number) => void;

/** Node's `fill` keeps its offsets in 32 bits on some versions. */
const LARGEST_FILL = 2 ** 30;

/**
 * Copies `length` bytes between two arrays; both offsets are in bytes. The ranges must not overlap.
 *
 * `TypedArray.set` moves shared memory a word at a time, while `Buffer.fill` reaches `memcpy`.
 * @group Plugins
 */
export function copyBytes(target: TypedArray, at: number, source: TypedArray, from: number, length: number): void {
  for (let done = 0; done < length; done += LARGEST_FILL) {
    const step = Math.min(length - done, LARGEST_FILL);
    const into = new Uint8Array(target.buffer, target.byteOffset + at + done, step);
    fill.call(into, new Uint8Array(source.buffer, source.byteOffset + from + done, step), 0, step);
  }
}
