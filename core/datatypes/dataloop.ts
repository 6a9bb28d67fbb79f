// Dataloops: the normal form of a type map. Every loop measures its offsets from its own first byte in packing order,
// so a loop can be shared by all the places where it occurs.
import type { Datatype } from './datatype.js';
import type { Kernels, ListKernels } from './kernels.js';

export type Loop = Block | Repeat | List;

/** A loop and the offset of its first byte. */
export interface Layout {
  readonly first: number;
  readonly loop: Loop;
}

abstract class Measured {
  /** Bytes of data. */
  size = 0;
  /** The lowest offset of any byte. */
  low = 0;
  /** Just past the highest byte. */
  high = 0;
  /** Just past the byte that is packed last. */
  end = 0;
  /** Runs of adjacent bytes, in packing order. */
  runs = 0;
  /** Basic elements, if the blocks are typed. */
  elements = 0;
  /** The largest of 8, 4, 2 and 1 that divides every size and offset in the loop. */
  grain = 8;
  /** Code for copies of this loop, by their stride. */
  kernels: Map<number, Kernels> | undefined = undefined;
}

/** The largest power of two, up to `grain`, that divides `bytes`. */
export function narrow(grain: number, bytes: number): number {
  const bits = grain | (bytes % 8);
  return bits & -bits;
}

/** Adjacent bytes. In a typed loop they are all of one element type. */
export class Block extends Measured {
  readonly kind = 'block';

  constructor(
    size: number,
    readonly element?: Datatype,
  ) {
    super();
    this.size = this.high = this.end = size;
    this.runs = size > 0 ? 1 : 0;
    this.elements = element ? size / element.size : 0;
    this.grain = narrow(8, size);
  }
}

/** Two or more copies of a loop, `stride` bytes apart. */
class Repeat extends Measured {
  readonly kind = 'repeat';

  constructor(
    readonly count: number,
    readonly stride: number,
    readonly child: Loop,
  ) {
    super();
    const last = (count - 1) * stride;
    this.size = count * child.size;
    this.low = child.low + Math.min(0, last);
    this.high = child.high + Math.max(0, last);
    this.end = last + child.end;
    this.runs = count * child.runs - (child.end === stride ? count - 1 : 0);
    this.elements = count * child.elements;
    this.grain = narrow(child.grain, stride);
  }
}

/** Two or more loops at irregular offsets, the first of which is 0. */
export class List extends Measured {
  readonly kind = 'list';
  /** Where each part begins in the packed stream, followed by the total size. */
  readonly starts: Float64Array;
  /** The one loop that every part is, if there is one. */
  readonly common: Loop | undefined;
  /** Whether every part is a block. */
  readonly flat: boolean;
  /** Code for a range of the parts. */
  partKernels: ListKernels | undefined = undefined;

  constructor(
    readonly offsets: Float64Array,
    readonly parts: readonly Loop[],
  ) {
    super();
    this.starts = new Float64Array(parts.length + 1);
    for (let i = 0; i < parts.length; i++) {
      const part = parts[i];
      this.starts[i + 1] = this.size += part.size;
      this.low = Math.min(this.low, offsets[i] + part.low);
      this.high = Math.max(this.high, offsets[i] + part.high);
      this.runs += part.runs - (i > 0 && offsets[i] === this.end ? 1 : 0);
      this.end = offsets[i] + part.end;
      this.elements += part.elements;
      this.grain = narrow(Math.min(this.grain, part.grain), offsets[i]);
    }
    this.common = parts.every((part) => part === parts[0]) ? parts[0] : undefined;
    this.flat = parts.every((part) => part.kind === 'block');
  }

  /** The index of the part that holds byte `position` of the packed stream; the part count for the stream's end. */
  partAt(position: number): number {
    let low = 0;
    let high = this.parts.length;
    while (low < high) {
      const middle = (low + high + 1) >>> 1;
      if (this.starts[middle] <= position) low = middle;
      else high = middle - 1;
    }
    return low;
  }
}

export const EMPTY: Loop = new Block(0);

/** `count` copies of `child`, folded into it where they continue its pattern. */
export function repeat(count: number, stride: number, child: Loop): Loop {
  if (count === 0 || child.size === 0) return EMPTY;
  if (count === 1) return child;
  if (child.kind === 'block' && stride === child.size) return new Block(count * child.size, child.element);
  if (child.kind === 'repeat' && stride === child.count * child.stride) {
    return new Repeat(count * child.count, child.stride, child.child);
  }
  return new Repeat(count, stride, child);
}
