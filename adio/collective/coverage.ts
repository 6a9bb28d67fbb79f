import type { Runs } from '../views/runs.js';

/** What an aggregator must read or write of a window. */
interface Coverage {
  /** The start and end of each stretch in turn. */
  readonly edges: number[];
  /** Whether any stretch has bytes that no rank asked for. */
  readonly holes: boolean;
}

/** Steps through one rank's runs. */
class Cursor {
  offset: number;
  length: number;
  private group = 0;
  private left: number;

  constructor(private readonly groups: readonly number[]) {
    [this.offset, this.length, this.left] = groups;
  }

  advance(): void {
    const { groups } = this;
    if (--this.left > 0) this.offset += groups[this.group + 3];
    else if ((this.group += 4) === groups.length) this.offset = Infinity;
    else {
      this.offset = groups[this.group];
      this.length = groups[this.group + 1];
      this.left = groups[this.group + 2];
    }
  }
}

/**
 * Merges the runs of several ranks, bridging holes of up to `widestHole` bytes. Counting bytes would not do, because
 * ranks that overlap can make up for a hole.
 */
export function cover(lists: readonly Runs[], widestHole: number): Coverage {
  // A sorted array is a heap.
  const heap = lists.map(({ groups }) => new Cursor(groups)).sort((a, b) => a.offset - b.offset);
  const edges = [heap[0].offset];
  let end = heap[0].offset;
  let holes = false;
  for (let next = heap[0]; next.offset < Infinity; next = heap[0]) {
    if (next.offset - end > widestHole) edges.push(end, next.offset);
    else if (next.offset > end) holes = true;
    end = Math.max(end, next.offset + next.length);
    next.advance();
    sink(heap, next);
  }
  edges.push(end);
  return { edges, holes };
}

function sink(heap: Cursor[], top: Cursor): void {
  let at = 0;
  for (let child = 1; child < heap.length; child = 2 * at + 1) {
    if (child + 1 < heap.length && heap[child + 1].offset < heap[child].offset) child++;
    if (heap[child].offset >= top.offset) break;
    heap[at] = heap[child];
    at = child;
  }
  heap[at] = top;
}
