// Writes the JavaScript that copies a dataloop, with its strides as constants and its inner loops unrolled.
// Nothing but numbers from the dataloop enters the text.
import { Block, type Loop } from './dataloop.js';

/** Kernels index below this. Masking with it tells V8 that an index is small and positive, which drops two checks. */
export const INDEX_MASK = 2 ** 30 - 1;
const UNROLLED_MOVES = 32;
/** V8 optimizes long functions late, or never. */
const MOST_MOVES = 256;
const CACHE_LINE = 64;
const MOST_LANES = 8;

/**
 * The source of a kernel's body, in terms of the parameters of `Kernel`. All indices count words of `width` bytes.
 * The public methods return undefined for a loop that needs too much code.
 */
export class KernelSource {
  private moves = 0;
  private depth = 0;
  /** Each move is made for this many copies at once, which lie `laneStride` apart and pack `laneSize` apart. */
  private lanes = 1;
  private laneStride = 0;
  private laneSize = 0;

  constructor(
    private readonly width: number,
    private readonly packing: boolean,
  ) {}

  /** Copies `n` copies of `child`, `stride` bytes apart, from index `u`. */
  strided(child: Loop, stride: number): string | undefined {
    return this.finish(this.interleaved(child, stride) + this.copies(child, 'u', 0, stride, 'n'));
  }

  /** Copies `n` copies of `child`, at index `u` plus the entries of `table` from `i` on. */
  gathered(child: Loop): string | undefined {
    const words = child.size / this.width;
    const factor = this.unrolling(child);
    const entry = (k: number): string => `(u + table[i + ${k}] & ${INDEX_MASK})`;
    const pass = (copies: number, body: string): string =>
      `for (; n >= ${copies}; n -= ${copies}) { i &= ${INDEX_MASK}; ${body} i += ${copies}; }\n`;
    const single = pass(1, `const v = ${entry(0)}; ${this.loop(child, 'v', 0)}`);
    if (factor < 2) return this.finish(single);
    const body = times(factor, (k) => this.movesFrom(entry(k), this.words(child, 0), k * words));
    return this.finish(pass(factor, `p &= ${INDEX_MASK}; ${body.join('')} p += ${factor * words};`) + single);
  }

  private finish(source: string): string | undefined {
    return this.moves <= MOST_MOVES ? source : undefined;
  }

  /**
   * Where neighbouring copies share cache lines that each touches only once, as the columns of a matrix do, one pass
   * serves several copies. Leaves the copies that do not fill a pass.
   */
  private interleaved(child: Loop, stride: number): string {
    const lanes = Math.min(MOST_LANES, Math.floor(CACHE_LINE / Math.abs(stride)));
    const scattered = child.high - child.low >= child.runs * CACHE_LINE && child.runs > UNROLLED_MOVES;
    if (stride === 0 || lanes < 2 || !scattered) return '';
    [this.lanes, this.laneStride, this.laneSize] = [lanes, stride, child.size];
    const body = this.loop(child, 'u', 0);
    this.lanes = 1;
    return `for (; n >= ${lanes}; n -= ${lanes}) { ${body}
      u += ${(lanes * stride) / this.width}; p += ${((lanes - 1) * child.size) / this.width}; }\n`;
  }

  /** Copies one loop at `offset` bytes from the index in variable `base`, and advances `p`. */
  private loop(loop: Loop, base: string, offset: number): string {
    if (this.moves > MOST_MOVES) return '';
    if (this.unrolling(loop) >= 1) return this.straight(base, this.words(loop, offset));
    if (loop.kind === 'block')
      return this.copies(new Block(this.width), base, offset, this.width, loop.size / this.width);
    if (loop.kind === 'repeat') return this.copies(loop.child, base, offset, loop.stride, loop.count);
    const parts = loop.parts.slice(0, MOST_MOVES + 1);
    return parts.map((part, i) => this.loop(part, base, offset + loop.offsets[i])).join('');
  }

  private copies(child: Loop, base: string, offset: number, stride: number, count: number | string): string {
    const index = `u${++this.depth}`;
    const left = `n${this.depth}`;
    const unrolled = (copies: number): string =>
      this.straight(index, times(copies, (k) => this.words(child, k * stride)).flat());
    const pass = (copies: number, body: string): string =>
      `for (; ${left} >= ${copies}; ${left} -= ${copies}) { ${body} ${index} += ${(copies * stride) / this.width}; }\n`;
    const factor = this.unrolling(child);
    let source = `let ${index} = ${base} + ${offset / this.width}, ${left} = ${count};\n`;
    if (factor > 1) source += pass(factor, unrolled(factor));
    if (factor > 1 && typeof count === 'number') source += unrolled(count % factor);
    else source += pass(1, this.loop(child, index, 0));
    return `{ ${source} }`;
  }

  /** How many copies of a loop fit in one stretch of straight code. */
  private unrolling(loop: Loop): number {
    return Math.floor((UNROLLED_MOVES * this.width) / (loop.size * this.lanes));
  }

  /** The offset of each word of a short loop. */
  private words(loop: Loop, offset: number): number[] {
    if (loop.kind === 'block') return times(loop.size / this.width, (k) => offset + k * this.width);
    if (loop.kind === 'repeat')
      return times(loop.count, (k) => this.words(loop.child, offset + k * loop.stride)).flat();
    return loop.parts.flatMap((part, i) => this.words(part, offset + loop.offsets[i]));
  }

  private straight(base: string, offsets: number[]): string {
    return `p &= ${INDEX_MASK}; ${this.movesFrom(`${base} & ${INDEX_MASK}`, offsets, 0)} p += ${offsets.length};\n`;
  }

  /** Moves the words at `offsets` from index `base`, to or from the words that begin `skip` after index `p`. */
  private movesFrom(base: string, offsets: number[], skip: number): string {
    this.moves += offsets.length * this.lanes;
    const move = (offset: number, k: number, lane: number): string => {
      const user = `user[b + ${(offset + lane * this.laneStride) / this.width}]`;
      const packed = `packed[p + ${skip + k + (lane * this.laneSize) / this.width}]`;
      return this.packing ? `${packed} = ${user};` : `${user} = ${packed};`;
    };
    const moves = offsets.flatMap((offset, k) => times(this.lanes, (lane) => move(offset, k, lane)));
    return `{ const b = ${base}; ${moves.join('\n')} }\n`;
  }
}

function times<T>(count: number, make: (index: number) => T): T[] {
  return Array.from({ length: count }, (_, index) => make(index));
}
