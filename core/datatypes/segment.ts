import { copyBytes } from '../memory/copy.js';
import type { Memory } from '../memory/memory.js';
import type { TypedArray } from '../memory/typed-array.js';
import { repeat, type Loop } from './dataloop.js';
import type { Datatype } from './datatype.js';
import { walk } from './walk.js';

/** Packs and unpacks any part of `count` items whose origin is `origin` bytes into `data`. Bounds are not checked. */
export class Segment {
  private readonly loop: Loop;
  private readonly first: number;

  constructor(
    private readonly data: TypedArray,
    origin: number,
    type: Datatype,
    count: number,
  ) {
    this.loop = repeat(count, type.extent, type.layout.loop);
    this.first = origin + type.layout.first;
  }

  /** Copies bytes [from, from + length) of the packed stream to byte `at` of `target`. */
  pack(from: number, length: number, target: Memory, at: number): void {
    if (length === 0) return;
    walk(this.loop, this.first, from, from + length, {
      block: (offset, bytes) => copyBytes(target.u8, (at += bytes) - bytes, this.data, offset, bytes),
    });
  }

  /** Copies from byte `at` of `source` into bytes [from, from + length) of the packed stream. */
  unpack(from: number, length: number, source: Memory, at: number): void {
    if (length === 0) return;
    walk(this.loop, this.first, from, from + length, {
      block: (offset, bytes) => copyBytes(this.data, offset, source.u8, (at += bytes) - bytes, bytes),
    });
  }
}
