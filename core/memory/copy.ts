import { MpiError } from '../errors.js';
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
    fill.call(bytesOf(target, at + done, step), bytesOf(source, from + done, step), 0, step);
  }
}

/** Views part of an array as bytes. */
export function bytesOf(array: TypedArray, from: number, length: number): Uint8Array {
  if (array.length === 0) throw bufferGone();
  return new Uint8Array(array.buffer, array.byteOffset + from, length);
}

export function bufferGone(): MpiError {
  const problem = 'A buffer was transferred or shrunk while an operation was using it.';
  return new MpiError('MPI_ERR_BUFFER', problem, 'Wait for the request first.');
}
