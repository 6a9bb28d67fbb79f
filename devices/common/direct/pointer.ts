import type { Memory } from '../../../core/index.js';

/** The segment of memory that only its owner can address, and that must be staged. */
export const PRIVATE = -1;
/** The segment of a rank's system buffers. */
export const BUFFERED = -2;

export const POINTER_BYTES = 24;

/** Some bytes of one rank's memory, as another is told of them. */
export interface Pointer {
  /** `PRIVATE`, `BUFFERED`, or the number of a shared buffer. */
  readonly segment: number;
  readonly offset: number;
  readonly bytes: number;
}

export function writePointer(memory: Memory, at: number, { segment, offset, bytes }: Pointer): void {
  const { f64 } = memory;
  f64[at >> 3] = segment;
  f64[(at >> 3) + 1] = offset;
  f64[(at >> 3) + 2] = bytes;
}

export function readPointer({ f64 }: Memory, at: number): Pointer {
  return { segment: f64[at >> 3], offset: f64[(at >> 3) + 1], bytes: f64[(at >> 3) + 2] };
}
