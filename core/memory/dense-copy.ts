// Copies between a program's array and a Memory. Making a byte view of an array costs more than sending a short
// message does, so short runs move element by element, through the view of the same width.
import { bytesOf, copyBytes } from './copy.js';
import type { Memory } from './memory.js';
import { typedArrayName, type TypedArray } from './typed-array.js';

/** Above this many elements `memcpy` wins. */
const LOOP_ELEMENTS = 96;
/** Between these lengths bytes move fastest by `set`, which needs one view at most. */
const FEWEST_SET_BYTES = 24;
const MOST_SET_BYTES = 256;

/** Copies `length` bytes from byte `from` of `data` to byte `at` of `target`. */
export function copyToMemory(data: TypedArray, from: number, length: number, target: Memory, at: number): void {
  // Doubles come first and alone, so that V8 finds this function small enough to inline. Of an offset only the low
  // bits matter, and those survive its narrowing.
  if (length > LOOP_ELEMENTS * 8 || ((from | length | at) & 7) !== 0 || typedArrayName(data) !== 'Float64Array') {
    copyOtherTo(data, from, length, target, at);
  } else copy64(target.f64, at >> 3, data as Float64Array, from / 8, length >> 3);
}

/** Copies `length` bytes from byte `at` of `source` to byte `to` of `data`. */
export function copyFromMemory(data: TypedArray, to: number, length: number, source: Memory, at: number): void {
  if (length > LOOP_ELEMENTS * 8 || ((to | length | at) & 7) !== 0 || typedArrayName(data) !== 'Float64Array') {
    copyOtherFrom(data, to, length, source, at);
  } else copy64(data as Float64Array, to / 8, source.f64, at >> 3, length >> 3);
}

function copyOtherTo(data: TypedArray, from: number, length: number, target: Memory, at: number): void {
  const alignment = from | length | at;
  switch (typedArrayName(data)) {
    case 'Int32Array':
    case 'Uint32Array':
      if (!suitsLoop(length, alignment, 4)) break;
      return copy32(target.i32, at >> 2, data as Int32Array, from / 4, length >> 2);
    case 'Uint8Array':
    case 'Int8Array':
      if (length < FEWEST_SET_BYTES) return copy8(target.u8, at, data as Uint8Array, from, length);
      if (length > MOST_SET_BYTES) break;
      return target.u8.set(length === data.length ? (data as Uint8Array) : bytesOf(data, from, length), at);
    case 'BigInt64Array':
    case 'BigUint64Array':
      if (!suitsLoop(length, alignment, 8)) break;
      return copyBigInts(target.i64, at >> 3, data as BigInt64Array, from / 8, length >> 3);
    case 'Float32Array':
      if (!suitsLoop(length, alignment, 4)) break;
      if (copyFloats(target.f32, at >> 2, data as Float32Array, from / 4, length >> 2)) return;
  }
  copyBytes(target.u8, at, data, from, length);
}

function copyOtherFrom(data: TypedArray, to: number, length: number, source: Memory, at: number): void {
  const alignment = to | length | at;
  switch (typedArrayName(data)) {
    case 'Int32Array':
    case 'Uint32Array':
      if (!suitsLoop(length, alignment, 4)) break;
      return copy32(data as Int32Array, to / 4, source.i32, at >> 2, length >> 2);
    case 'Uint8Array':
    case 'Int8Array':
      if (length < FEWEST_SET_BYTES) return copy8(data as Uint8Array, to, source.u8, at, length);
      if (length > MOST_SET_BYTES) break;
      return (data as Uint8Array).set(bytesOf(source.u8, at, length), to);
    case 'BigInt64Array':
    case 'BigUint64Array':
      if (!suitsLoop(length, alignment, 8)) break;
      return copyBigInts(data as BigInt64Array, to / 8, source.i64, at >> 3, length >> 3);
    case 'Float32Array':
      if (!suitsLoop(length, alignment, 4)) break;
      if (copyFloats(data as Float32Array, to / 4, source.f32, at >> 2, length >> 2)) return;
  }
  copyBytes(data, to, source.u8, at, length);
}

function suitsLoop(length: number, alignment: number, width: number): boolean {
  return length <= LOOP_ELEMENTS * width && (alignment & (width - 1)) === 0;
}

// One loop for each width, because V8 specialises a loop to the array classes that it has seen.

function copy64(target: Float64Array, at: number, source: Float64Array, from: number, count: number): void {
  for (let i = 0; i < count; i++) target[at + i] = source[from + i];
}

function copyBigInts(target: BigInt64Array, at: number, source: BigInt64Array, from: number, count: number): void {
  for (let i = 0; i < count; i++) target[at + i] = source[from + i];
}

function copy32(target: Int32Array, at: number, source: Int32Array, from: number, count: number): void {
  for (let i = 0; i < count; i++) target[at + i] = source[from + i];
}

function copy8(target: Uint8Array, at: number, source: Uint8Array, from: number, count: number): void {
  for (let i = 0; i < count; i++) target[at + i] = source[from + i];
}

/** Gives up at a NaN, whose bits might not survive being widened to a double. */
function copyFloats(target: Float32Array, at: number, source: Float32Array, from: number, count: number): boolean {
  for (let i = 0; i < count; i++) {
    const value = source[from + i];
    if (value !== value) return false;
    target[at + i] = value;
  }
  return true;
}
