import type { Memory } from '../memory/memory.js';
import type { TypedArray } from '../memory/typed-array.js';
import { narrow, repeat, type List, type Loop } from './dataloop.js';
import type { Datatype } from './datatype.js';
import { INDEX_MASK } from './kernel-source.js';
import { ListKernels, StridedKernels, type Words } from './kernels.js';
import { UserMemory, WIDEST_SPAN } from './user-memory.js';
import { walk, type Action } from './walk.js';

/**
 * Packs and unpacks any part, in any order, of `count` items whose origin is `origin` bytes into `data`.
 * The caller checks bounds.
 */
export class Segment {
  private readonly loop: Loop;
  private readonly first: number;
  private readonly user: UserMemory;

  constructor(data: TypedArray, origin: number, type: Datatype, count: number) {
    this.loop = repeat(count, type.extent, type.layout.loop);
    this.first = data.byteOffset + origin + type.layout.first;
    this.user = UserMemory.of(data);
  }

  /** Copies bytes [from, from + length) of the packed stream to byte `at` of `target`. */
  pack(from: number, length: number, target: Memory, at: number): void {
    if (length > 0) walk(this.loop, this.first, from, from + length, new Copy(true, this.user, target, at));
  }

  /** Copies from byte `at` of `source` into bytes [from, from + length) of the packed stream. */
  unpack(from: number, length: number, source: Memory, at: number): void {
    if (length > 0) walk(this.loop, this.first, from, from + length, new Copy(false, this.user, source, at));
  }
}

/** Copies what a walk meets: by a kernel where one is ready, and otherwise run by run. */
class Copy implements Action {
  constructor(
    private readonly packing: boolean,
    private readonly user: UserMemory,
    private readonly packed: Memory,
    private at: number,
  ) {}

  block(offset: number, length: number): void {
    this.user.move(this.packing, offset, this.packed, this.at, length);
    this.at += length;
  }

  copies(child: Loop, offset: number, stride: number, count: number): boolean {
    if (this.copiesByKernel(child, offset, stride, count)) return true;
    if (child.kind !== 'block') return false;
    for (let i = 0; i < count; i++, offset += stride) this.block(offset, child.size);
    return true;
  }

  parts(list: List, offset: number, first: number, last: number): boolean {
    if (this.partsByKernel(list, offset, first, last)) return true;
    if (!list.flat) return false;
    const { offsets, starts } = list;
    for (let i = first; i < last; i++) this.block(offset + offsets[i], starts[i + 1] - starts[i]);
    return true;
  }

  private copiesByKernel(child: Loop, offset: number, stride: number, count: number): boolean {
    const room = WIDEST_SPAN - (child.high - child.low);
    if (room < Math.abs(stride) || this.at + count * child.size > INDEX_MASK) return false;
    const width = narrow(narrow(narrow(child.grain, stride), offset), this.at);
    const kernel = StridedKernels.of(child, stride).select(width, this.packing, count * child.runs);
    if (!kernel) return false;
    const { user, packed } = this;
    while (count > 0) {
      const batch = count * Math.abs(stride) <= room ? count : Math.floor(room / Math.abs(stride));
      const last = offset + (batch - 1) * stride;
      user.cover(Math.min(offset, last) + child.low, Math.max(offset, last) + child.high);
      kernel(
        words(user.window, width),
        index(offset - user.windowStart, width),
        words(packed, width),
        index(this.at, width),
        batch | 0,
      );
      this.at += batch * child.size;
      offset = last + stride;
      count -= batch;
    }
    return true;
  }

  private partsByKernel(list: List, offset: number, first: number, last: number): boolean {
    const bytes = list.starts[last] - list.starts[first];
    if (list.high - list.low > WIDEST_SPAN || this.at + bytes > INDEX_MASK) return false;
    const width = narrow(narrow(list.grain, offset), this.at);
    const kernels = ListKernels.of(list);
    const kernel = kernels.select(width, this.packing, last - first);
    if (!kernel) return false;
    const { user, packed } = this;
    user.cover(offset + list.low, offset + list.high);
    const u = index(offset - user.windowStart, width);
    const entry = kernels.entry(first, width);
    const entries = kernels.entry(last, width) - entry;
    kernel(
      words(user.window, width),
      u,
      words(packed, width),
      index(this.at, width),
      entries,
      kernels.table(width),
      entry,
    );
    this.at += bytes;
    return true;
  }
}

function words(memory: Memory, width: number): Words {
  return width === 8 ? memory.f64 : width === 4 ? memory.i32 : width === 2 ? memory.i16 : memory.u8;
}

/** The word at an offset into a window. A kernel that is once given a boxed number does float arithmetic for good. */
function index(offset: number, width: number): number {
  return (offset / width) | 0;
}
