import type { Region } from '../../core/index.js';

/** The pieces of a buffer from `first` up to but not including `end`, as one region. */
export type Pieces = (first: number, end?: number) => Region;

/** Cuts a buffer into pieces of the given sizes. */
export function piecesOfSizes(whole: Region, sizes: readonly number[]): Pieces {
  const starts = [0];
  for (const bytes of sizes) starts.push(starts[starts.length - 1] + bytes);
  return (first, end = first + 1) => whole.slice(starts[first], starts[end] - starts[first]);
}
