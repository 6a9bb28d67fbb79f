// Kernels are functions generated for one dataloop, word width and direction. A generated function sees only one
// class of array and has constant strides, which V8 needs to come near compiled C.
import { Block, type List, type Loop } from './dataloop.js';
import { KernelSource } from './kernel-source.js';
import { walk } from './walk.js';

/** An array of the words that a kernel moves. Four-byte words are integers, as a float load would quiet a NaN. */
export type Words = Uint8Array | Int16Array | Int32Array | Float64Array;

/** Copies `n` copies of its loop between index `u` of `user` and index `p` of `packed`. */
type Kernel = (user: Words, u: number, packed: Words, p: number, n: number, table?: Int32Array, i?: number) => void;

/** The runs that a loop must have moved before generating and optimizing code is likely to pay. */
const HOT_RUNS = 2 ** 15;
/** For each width, the mean run in bytes beyond which copying run by run is faster. */
const LONGEST_RUN = [0, 8, 16, 0, 256, 0, 0, 0, 1024];
/** Keeps a table of words in proportion to the arguments that made its list. */
const MOST_WORDS_PER_PART = 16;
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

/** The kernels for one loop, each made when it is first worth having. */
export abstract class Kernels {
  private runs = 0;
  /** By width and direction; null where there can be none. */
  private readonly made: (Kernel | null | undefined)[] = new Array(18).fill(undefined);

  /** The kernel, if there should be one by now, for a copy of `runs` runs. */
  select(width: number, packing: boolean, runs: number): Kernel | null {
    const slot = 2 * width + (packing ? 1 : 0);
    const known = this.made[slot];
    if (known !== undefined) return known;
    if ((this.runs += runs) < HOT_RUNS) return null;
    const body = this.write(new KernelSource(width, packing), width);
    return (this.made[slot] = body === undefined ? null : compile(body, width));
  }

  protected abstract write(source: KernelSource, width: number): string | undefined;
}

function hasShortRuns(loop: Loop, width: number): boolean {
  return loop.size <= loop.runs * LONGEST_RUN[width];
}

/** Kernels for evenly spaced copies of a loop. */
export class StridedKernels extends Kernels {
  private constructor(
    private readonly child: Loop,
    private readonly stride: number,
  ) {
    super();
  }

  static of(child: Loop, stride: number): Kernels {
    child.kernels ??= new Map();
    return child.kernels.get(stride) ?? remember(child.kernels, stride, new StridedKernels(child, stride));
  }

  protected write(source: KernelSource, width: number): string | undefined {
    return hasShortRuns(this.child, width) ? source.strided(this.child, this.stride) : undefined;
  }
}

/**
 * Kernels that follow a table of offsets. It has an entry for each part of a list whose parts are alike. Otherwise it
 * has one for each word, because a branch on the length of each short part would be mispredicted.
 */
export class ListKernels extends Kernels {
  private readonly tables: (Int32Array | undefined)[] = [];

  private constructor(private readonly list: List) {
    super();
  }

  static of(list: List): ListKernels {
    return (list.partKernels ??= new ListKernels(list));
  }

  /** The offsets in words. The caller has checked that they are small. */
  table(width: number): Int32Array {
    return (this.tables[width] ??= this.tabulate(width));
  }

  /** The table's first entry for a part. */
  entry(part: number, width: number): number {
    return this.list.common ? part : (this.list.starts[part] / width) | 0;
  }

  protected write(source: KernelSource, width: number): string | undefined {
    const { common, size, parts } = this.list;
    if (common) return hasShortRuns(common, width) ? source.gathered(common) : undefined;
    return size <= parts.length * MOST_WORDS_PER_PART * width ? source.gathered(new Block(width)) : undefined;
  }

  private tabulate(width: number): Int32Array {
    const { list } = this;
    if (list.common) return new Int32Array(list.offsets.map((offset) => offset / width));
    const table = new Int32Array(list.size / width);
    let entry = 0;
    walk(list, 0, 0, list.size, {
      block(offset, length) {
        for (let word = 0; word < length / width; word++) table[entry++] = offset / width + word;
      },
    });
    return table;
  }
}
