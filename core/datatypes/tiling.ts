import { repeat, type Loop } from './dataloop.js';
import type { Datatype } from './datatype.js';
import { walk } from './walk.js';

/**
 * How the runs of a type follow each other: each beyond the last, each beginning no earlier than the last, or neither.
 * @group Plugins
 */
export type RunOrder = 'ascending' | 'overlapping' | 'unordered';

const ORDERS: readonly RunOrder[] = ['ascending', 'overlapping', 'unordered'];

/**
 * Items of a type laid end to end without limit, as in a file view. It converts between offsets and positions in the
 * packed stream by arithmetic, without listing the runs. Its methods trust their arguments, and need a type with data.
 * @group Plugins
 */
export class Tiling {
  /** The order of the runs within an item. */
  readonly order: RunOrder;
  /** The order of the runs of consecutive items. */
  readonly repeatedOrder: RunOrder;
  private readonly loop: Loop;
  private readonly first: number;
  private readonly extent: number;

  /** @internal */
  constructor(type: Datatype, origin: number) {
    const { first, loop } = type.layout;
    const known = new Map<Loop, Shape>();
    this.order = ORDERS[shapeOf(loop, known).disorder];
    this.repeatedOrder = ORDERS[shapeOf(repeat(2, type.extent, loop), known).disorder];
    this.loop = loop;
    this.first = origin + first;
    this.extent = type.extent;
  }

  /** The offset of the byte at a position of the stream. */
  offsetOf(position: number): number {
    let { loop } = this;
    let offset = this.first + Math.floor(position / loop.size) * this.extent;
    position %= loop.size;
    while (loop.kind !== 'block') {
      if (loop.kind === 'repeat') {
        offset += Math.floor(position / loop.child.size) * loop.stride;
        position %= (loop = loop.child).size;
      } else {
        const part = loop.partAt(position);
        offset += loop.offsets[part];
        position -= loop.starts[part];
        loop = loop.parts[part];
      }
    }
    return offset + position;
  }

  /** How many bytes of the stream lie below an offset. The runs must ascend; if only one item's do, it alone counts. */
  positionOf(offset: number): number {
    if (offset <= this.first) return 0;
    const item = this.repeatedOrder === 'ascending' ? Math.floor((offset - this.first) / this.extent) : 0;
    return item * this.loop.size + bytesBelow(this.loop, offset - this.first - item * this.extent);
  }

  /** Reports positions [start, end) of the stream, as groups of `count` runs of `length` bytes, `stride` apart. */
  runs(
    start: number,
    end: number,
    take: (offset: number, length: number, count: number, stride: number) => void,
  ): void {
    if (start >= end) return;
    walk(repeat(Math.ceil(end / this.loop.size), this.extent, this.loop), this.first, start, end, {
      block: (offset, length) => take(offset, length, 1, 0),
      copies(child, offset, stride, count) {
        if (child.kind === 'block') take(offset, child.size, count, stride);
        return child.kind === 'block';
      },
    });
  }
}

interface Shape {
  /** An index into `ORDERS`. */
  readonly disorder: number;
  /** Where the last run begins. */
  readonly lastRun: number;
}

function shapeOf(loop: Loop, known: Map<Loop, Shape>): Shape {
  if (loop.kind === 'block') return { disorder: 0, lastRun: 0 };
  if (known.has(loop)) return known.get(loop)!;
  const parts = loop.kind === 'repeat' ? [loop.child] : loop.parts;
  let [disorder, lastRun] = [0, 0];
  parts.forEach((part, i) => {
    const shape = shapeOf(part, known);
    const toNext = loop.kind === 'repeat' ? loop.stride : (loop.offsets[i + 1] ?? Infinity) - loop.offsets[i];
    disorder = Math.max(disorder, shape.disorder, toNext >= part.high ? 0 : toNext >= shape.lastRun ? 1 : 2);
    lastRun = shape.lastRun + (loop.kind === 'repeat' ? (loop.count - 1) * loop.stride : loop.offsets[i]);
  });
  known.set(loop, { disorder, lastRun });
  return { disorder, lastRun };
}

function bytesBelow(loop: Loop, offset: number): number {
  if (offset >= loop.high) return loop.size;
  if (loop.kind === 'block') return offset;
  if (loop.kind === 'repeat') {
    const copy = Math.floor(offset / loop.stride);
    return copy * loop.child.size + bytesBelow(loop.child, offset - copy * loop.stride);
  }
  let [low, high] = [0, loop.parts.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >>> 1;
    if (loop.offsets[middle] <= offset) low = middle;
    else high = middle - 1;
  }
  return loop.starts[low] + bytesBelow(loop.parts[low], offset - loop.offsets[low]);
}
