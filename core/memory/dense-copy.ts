// Copies between a program's array and a Memory. Making a byte view of an array costs more than sending a short
// message does, so short runs move element by element, through the view of the same width.
import { copyBytes } from './copy.js';
import type { Memory } from './memory.js';
import { typedArrayName, type TypedArray } from './typed-array.js';

/** Above this many elements `memcpy` wins. */
const LOOP_ELEMENTS = 96;

/** Copies `length` bytes from byte `from` of `data` to byte `at` of `target`. */
export function copyToMemory(data: TypedArray, from: number, length: number, target: Memory, at: number): void {
  // Only the low bits matter, and those survive the narrowing of a large offset.
  const alignment = from | length | at;
  switch (typedArrayName(data)) {
    case 'Float64Array':
      if (length > LOOP_ELEMENTS * 8 || (alignment & 7) !== 0) break;
      return copy64(target.f64, at >> 3, data as Float64Array, from / 8, length >> 3);
    case 'Int32Array':
    case 'Uint32Array':
      if (length > LOOP_ELEMENTS * 4 || (alignment & 3) !== 0) break;
      return copy32(target.i32, at >> 2, data as Int32Array, from / 4, length >> 2);
    case 'Uint8Array':
    case 'Int8Array':
      if (length > LOOP_ELEMENTS) break;
      return copy8(target.u8, at, data as Uint8Array, from, length);
    case 'Float32Array':
      if (length > LOOP_ELEMENTS * 4 || (alignment & 3) !== 0) break;
      if (copyFloats(target.f32, at >> 2, data as Float32Array, from / 4, length >> 2)) return;
  }
  copyBytes(target.u8, at, data, from, length);
}

/** Copies `length` bytes from byte `at` of `source` to byte `to` of `data`. */
export function copyFromMemory(data: TypedArray, to: number, length: number, source: Memory, at: number): void {
  const alignment = to | length | at;
  switch (typedArrayName(data)) {
    case 'Float64Array':
      if (length > LOOP_ELEMENTS * 8 || (alignment & 7) !== 0) break;
      return copy64(data as Float64Array, to / 8, source.f64, at >> 3, length >> 3);
    case 'Int32Array':
    case 'Uint32Array':
      if (length > LOOP_ELEMENTS * 4 || (alignment & 3) !== 0) break;
      return copy32(data as Int32Array, to / 4, source.i32, at >> 2, length >> 2);
    case 'Uint8Array':
    case 'Int8Array':
      if (length > LOOP_ELEMENTS) break;
      return copy8(data as Uint8Array, to, source.u8, at, length);
    case 'Float32Array':
      if (length > LOOP_ELEMENTS * 4 || (alignment & 3) !== 0) break;
      if (copyFloats(data as Float32Array, to / 4, source.f32, at >> 2, length >> 2)) return;
  }
  copyBytes(data, to, source.u8, at, length);
}

// One loop for each width, because V8 specialises a loop to the array classes that it has seen.

function copy64(target: Float64Array, at: number, source: Float64Array, from: number, count: number): void {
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
