import { Region } from '../../core/index.js';

/** Views part of a buffer that another rank has offered. */
export function regionOf(buffer: ArrayBufferLike, offset: number, bytes: number): Region {
  // Node 20 limits an array to 2^32 elements.
  if (bytes < 2 ** 32) return Region.over(new Uint8Array(buffer, offset, bytes), 0, bytes);
  return Region.over(new Float64Array(buffer, 0, Math.floor(buffer.byteLength / 8)), offset, bytes);
}
