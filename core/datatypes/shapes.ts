// What the constructors mean: where each puts the copies of its parts, and which bounds follow.
import type { Arguments } from './arguments.js';
import { repeat, type Layout, type Loop } from './dataloop.js';
import type { Datatype } from './datatype.js';
import { ListBuilder } from './list-builder.js';

/** A derived type, apart from the way it was written. */
export interface Shape {
  readonly lb: number;
  readonly ub: number;
  /** Whether the bounds were set, by `resized` or an array constructor, and so override those of plain data. */
  readonly marked: boolean;
  /** The distinct types that it holds at least one copy of. */
  readonly parts: readonly Datatype[];
  /** Compiles the type, given the compiled form of each part. */
  compile(layoutOf: (part: Datatype) => Layout): Layout;
}

class Bounds {
  lb = 0;
  ub = 0;
  marked = false;
  private empty = true;

  constructor(private readonly check: Arguments) {}

  /** Takes in `length` consecutive items of `type` at `offset`. */
  add(offset: number, length: number, type: Datatype): void {
    if (length === 0 || (type.size === 0 && !type.marked)) return;
    const last = (length - 1) * type.extent;
    const lb = offset + Math.min(0, last) + type.lb;
    const ub = offset + Math.max(0, last) + (type.lb + type.extent);
    const reach = Math.abs(offset) + Math.abs(last);
    if (reach > Number.MAX_SAFE_INTEGER) this.check.exact(reach);
    if (this.marked && !type.marked) return;
    const restart = this.empty || (type.marked && !this.marked);
    this.lb = restart ? lb : Math.min(this.lb, lb);
    this.ub = restart ? ub : Math.max(this.ub, ub);
    this.marked = type.marked;
    this.empty = false;
  }
}

/** `count` blocks of `length` items, `stride` bytes apart. */
export function strided(check: Arguments, count: number, length: number, stride: number, base: Datatype): Shape {
  const bounds = new Bounds(check);
  if (count > 0) bounds.add(0, length, base);
  if (count > 1) bounds.add((count - 1) * stride, length, base);
  return {
    ...bounds,
    parts: count > 0 && length > 0 ? [base] : [],
    compile(layoutOf) {
      const { first, loop } = layoutOf(base);
      return { first, loop: repeat(count, stride, repeat(length, base.extent, loop)) };
    },
  };
}

/** Blocks at `displacements`, which count in units of `unit` bytes. A lone length or type serves every block. */
export function listed(
  check: Arguments,
  lengths: number | readonly number[],
  displacements: readonly number[],
  unit: number,
  types: Datatype | readonly Datatype[],
): Shape {
  const lengthAt = (i: number): number => (typeof lengths === 'number' ? lengths : lengths[i]);
  const typeAt = (i: number): Datatype => ('extent' in types ? types : types[i]);
  const bounds = new Bounds(check);
  const parts = new Set<Datatype>();
  for (let i = 0; i < displacements.length; i++) {
    bounds.add(displacements[i] * unit, lengthAt(i), typeAt(i));
    if (lengthAt(i) > 0) parts.add(typeAt(i));
  }
  return {
    ...bounds,
    parts: [...parts],
    compile(layoutOf) {
      const builder = new ListBuilder();
      const known = new Map([...parts].map((part) => [part, new Map<number, Loop>()]));
      for (let i = 0; i < displacements.length; i++) {
        const length = lengthAt(i);
        if (length === 0) continue;
        const type = typeAt(i);
        const { first, loop } = layoutOf(type);
        const byLength = known.get(type)!;
        let block = byLength.get(length);
        if (!block) byLength.set(length, (block = repeat(length, type.extent, loop)));
        builder.add(displacements[i] * unit + first, block);
      }
      return builder.build();
    },
  };
}

/** The strictest alignment among types that hold data. */
export function alignmentOf(parts: readonly Datatype[]): number {
  return parts.reduce((most, part) => Math.max(most, part.alignment), 1);
}

/** Rounds the extent up as a C compiler does for a struct, unless the bounds were set. */
export function padded(shape: Shape): Shape {
  if (shape.marked) return shape;
  const alignment = alignmentOf(shape.parts);
  return { ...shape, ub: shape.lb + Math.ceil((shape.ub - shape.lb) / alignment) * alignment };
}

/** The data of `base` between other bounds. */
export function bounded(base: Datatype, lb: number, extent: number, marked: boolean): Shape {
  return { lb, ub: lb + extent, marked, parts: [base], compile: (layoutOf) => layoutOf(base) };
}
