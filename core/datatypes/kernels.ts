// Kernels are functions generated for one dataloop, one word width and one direction. A generated function sees only one
// class of array and has constant strides, which V8 needs to come near compiled C.
import type { List, Loop } from './dataloop.js';
import { KernelSource } from './kernel-source.js';

/** An array of the words that a kernel moves. Four-byte words are integers, as a float load would quiet a NaN. */
export type Words = Uint8Array | Int16Array | Int32Array | Float64Array;

/** Copies `n` copies of its loop between index `u` of `user` and index `p` of `packed`. */
export type Kernel = (
  user: Words,
  u: number,
  packed: Words,
  p: number,
  n: number,
  table?: Int32Array,
  i?: number,
) => void;

/** The runs that a loop must have moved before generating and optimizing code is likely to pay. */
const HOT_RUNS = 2 ** 15;
/** For each width, the mean run in bytes beyond which copying run by run is faster. */
const LONGEST_RUN = [0, 8, 16, 0, 256, 0, 0, 0, 1024];
const MOST_CACHED = 256;

/** Types that are built again and again with one shape share the optimized code. */
const bySource = new Map<string, Kernel>();

/** Adds to a cache that drops its oldest entry when full. */
function remember<K, V>(cache: Map<K, V>, key: K, value: V): V {
  if (cache.size >= MOST_CACHED) cache.delete(cache.keys().next().value!);
  cache.set(key, value);
  return value;
}

function compile(body: string, width: number): Kernel | null {
  const source = `'use strict'; // Words of ${width} bytes\n${body}`;
  try {
    return (
      bySource.get(source) ??
      remember(bySource, source, new Function('user', 'u', 'packed', 'p', 'n', 'table', 'i', source) as Kernel)
    );
  } catch (error) {
    // Under --disallow-code-generation-from-strings, copying run by run gives the same bytes.
    if (error instanceof EvalError) return null;
    throw error;
  }
}

/** The kernels for copies of one loop, either `stride` bytes apart or at the offsets of a list. */
export class Kernels {
  private runs = 0;
  /** By width and direction; null where there can be none. */
  private readonly made: (Kernel | null | undefined)[] = new Array(18).fill(undefined);
  private readonly tables: (Int32Array | undefined)[] = [];

  private constructor(
    private readonly child: Loop,
    private readonly stride: number | undefined,
  ) {}

  static strided(child: Loop, stride: number): Kernels {
    child.kernels ??= new Map();
    return child.kernels.get(stride) ?? remember(child.kernels, stride, new Kernels(child, stride));
  }

  /** For a list whose parts are all `common`. */
  static gathered(list: List, common: Loop): Kernels {
    return (list.partKernels ??= new Kernels(common, undefined));
  }

  /** The kernel for the next `count` copies, if there should be one by now. */
  select(width: number, packing: boolean, count: number): Kernel | null {
    const slot = 2 * width + (packing ? 1 : 0);
    const known = this.made[slot];
    if (known !== undefined) return known;
    this.runs += count * this.child.runs;
    return this.runs < HOT_RUNS ? null : (this.made[slot] = this.generate(width, packing));
  }

  /** The offsets of a list in words. The caller has checked that they are small. */
  table(list: List, width: number): Int32Array {
    return (this.tables[width] ??= new Int32Array(list.offsets.map((offset) => offset / width)));
  }

  private generate(width: number, packing: boolean): Kernel | null {
    const { child, stride } = this;
    if (child.size > child.runs * LONGEST_RUN[width]) return null;
    const source = new KernelSource(width, packing);
    const body = stride === undefined ? source.gathered(child) : source.strided(child, stride);
    return body === undefined ? null : compile(body, width);
  }
}
