// Sets of bytes.
import type { Datatype, ItemRange } from '../../../core/index.js';

/** Starts and ends in turn, ascending, with no two spans touching. */
export type Spans = readonly number[];

/** A layout with more blocks than this is checked only so far. */
export const MOST_BLOCKS = 2 ** 16;

export interface Cover {
  readonly spans: Spans;
  /** Whether some byte occurs twice. */
  readonly repeats: boolean;
  /** Whether blocks were left out. */
  readonly partial: boolean;
}

/** The bytes that items cover when the first has its origin at `origin`. */
export function coverOf(type: Datatype, origin: number, range: ItemRange): Cover {
  const { start = 0, end = (range.count ?? 1) * type.size } = range;
  const first = origin + type.trueLb;
  if (type.dense) return { spans: start < end ? [first + start, first + end] : [], repeats: false, partial: false };
  const blocks = type.flatten({ ...range, maxBlocks: MOST_BLOCKS });
  const { offsets, lengths } = blocks;
  const spans: number[] = [];
  let repeats = false;
  for (const i of Array.from(offsets.keys()).sort((a, b) => offsets[a] - offsets[b])) {
    const from = origin + offsets[i];
    const reached = spans.at(-1) ?? -Infinity;
    repeats ||= from < reached;
    if (from > reached) spans.push(from, from + lengths[i]);
    else spans[spans.length - 1] = Math.max(reached, from + lengths[i]);
  }
  return { spans, repeats, partial: blocks.end < end };
}

/** The first run of bytes that is in both. */
export function firstOverlap(a: Spans, b: Spans): [start: number, end: number] | undefined {
  if (a[0] >= b[b.length - 1] || b[0] >= a[a.length - 1]) return undefined;
  for (let i = 0, j = 0; i < a.length && j < b.length;) {
    if (a[i + 1] <= b[j]) i += 2;
    else if (b[j + 1] <= a[i]) j += 2;
    else return [Math.max(a[i], b[j]), Math.min(a[i + 1], b[j + 1])];
  }
  return undefined;
}

/** How many of the bounds are at most `byte`. That is odd if the byte is in the set. */
function boundsUpTo(set: Spans, byte: number): number {
  let [low, high] = [0, set.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (set[middle] <= byte) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function addSpans(set: number[], spans: Spans): void {
  for (let i = 0; i < spans.length; i += 2) {
    const [first, last] = [boundsUpTo(set, spans[i] - 1), boundsUpTo(set, spans[i + 1])];
    set.splice(first, last - first, ...(first % 2 ? [] : [spans[i]]), ...(last % 2 ? [] : [spans[i + 1]]));
  }
}

/** The first run of `spans`, below `limit`, that is not in the set. */
export function firstMissing(set: Spans, spans: Spans, limit: number): [start: number, end: number] | undefined {
  for (let i = 0; i < spans.length; i += 2) {
    const bounds = boundsUpTo(set, spans[i]);
    const [start, next] = bounds % 2 ? [set[bounds], set[bounds + 1]] : [spans[i], set[bounds]];
    const end = Math.min(spans[i + 1], next ?? Infinity, limit);
    if (start < end) return [start, end];
  }
  return undefined;
}

export const bytesName = ([start, end]: readonly [number, number]): string => `bytes ${start} to ${end - 1}`;
