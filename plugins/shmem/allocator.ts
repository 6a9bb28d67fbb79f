/** Blocks begin on a cache line of their own, counted from the start of the heap. */
const ALIGNMENT = 64;

/** Bytes of the heap, from `start` up to `end`. */
export interface Span {
  start: number;
  end: number;
}

/** How many of some ordered spans start at or before a byte. */
function countUpTo(spans: readonly Span[], byte: number): number {
  let [low, high] = [0, spans.length];
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    if (spans[middle].start <= byte) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Even an empty block takes room, so that each has a start of its own. */
const roomFor = (bytes: number): number => Math.max(Math.ceil(bytes / ALIGNMENT), 1) * ALIGNMENT;

/** First fit. The same calls give the same offsets on every PE, which is what makes the heap symmetric. */
export class Allocator {
  private readonly blocks: Span[] = [];
  private readonly holes: Span[];

  constructor(private readonly size: number) {
    this.holes = size > 0 ? [{ start: 0, end: size }] : [];
  }

  get largestHole(): number {
    return this.holes.reduce((most, { start, end }) => Math.max(most, end - start), 0);
  }

  allocate(bytes: number): Span | undefined {
    const at = this.holes.findIndex(({ start, end }) => end - start >= bytes);
    if (at < 0) return undefined;
    const hole = this.holes[at];
    const block = { start: hole.start, end: hole.start + bytes };
    hole.start += roomFor(bytes);
    if (hole.start >= hole.end) this.holes.splice(at, 1);
    this.blocks.splice(countUpTo(this.blocks, block.start), 0, block);
    return block;
  }

  free({ start, end }: Span): void {
    const { blocks, holes } = this;
    blocks.splice(countUpTo(blocks, start) - 1, 1);
    const hole = { start, end: Math.min(start + roomFor(end - start), this.size) };
    const at = countUpTo(holes, start);
    if (holes[at]?.start === hole.end) hole.end = holes.splice(at, 1)[0].end;
    if (holes[at - 1]?.end === start) holes[at - 1].end = hole.end;
    else holes.splice(at, 0, hole);
  }

  /** Whether some bytes lie within one block. */
  holds(start: number, bytes: number): boolean {
    const count = countUpTo(this.blocks, start);
    return count > 0 && start + bytes <= this.blocks[count - 1].end;
  }
}
