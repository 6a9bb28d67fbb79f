// The buffers of a modelled collective call: blocks of integers, in layouts with gaps that must stay untouched.
import { Datatype } from 'tsmpi';
import { range } from './helpers.js';

/** Blocks of one length, of several, or of several types too. */
export type Shape = 'equal' | 'varying' | 'mixed';

/** Integer `i` of a block, or undefined if it is untouched. */
export type Contents = (block: number, i: number) => number | undefined;

export type Argument = Int32Array | { readonly data: Int32Array; readonly type?: Datatype };

export interface ModelBuffer {
  readonly data: Int32Array;
  readonly argument: Argument;
  /** What the whole array holds, given its blocks' contents. */
  image(contents: Contents): Int32Array;
}

export const nothing: Contents = () => undefined;

const { INT32 } = Datatype;
const UNTOUCHED = -7;

/** Each type holds `ints` integers in `span`, at the places that `at` gives. */
const LAYOUTS = [
  { type: INT32, ints: 1, span: 1, at: (i: number) => i },
  { type: Datatype.resized(INT32, 0, 8), ints: 1, span: 2, at: (i: number) => 2 * i },
  { type: Datatype.vector(2, 1, 3, INT32), ints: 2, span: 4, at: (i: number) => 2 * i + (i % 2) },
  { type: Datatype.indexed([1, 1], [1, 0], INT32), ints: 2, span: 2, at: (i: number) => i + 1 - 2 * (i % 2) },
];

/** A buffer with blocks of the given numbers of integers. `shape` says how the call wants it described. */
export function makeBuffer(
  lengths: number[],
  shape: Shape,
  unit: number,
  style: number,
  allocate: (ints: number) => Int32Array,
): ModelBuffer {
  const usable = LAYOUTS.filter(({ ints }) => unit % ints === 0);
  const layouts = lengths.map((_, i) => usable[(style + (shape === 'mixed' ? i : 0)) % usable.length]);
  const counts = lengths.map((length, i) => length / layouts[i].ints);
  const skip = style === 0 || shape === 'mixed' ? 0 : 3;
  const scattered = shape !== 'equal' && style > 0;
  const starts: number[] = [];
  let end = skip;
  for (const i of scattered ? range(lengths.length).reverse() : range(lengths.length)) {
    starts[i] = end;
    end += (counts[i] + Number(scattered)) * layouts[i].span;
  }
  const data = allocate(end);
  const { type, span } = layouts[0];
  const described = {
    equal: () => (style === 0 ? data : { data, type, count: counts[0], offset: 4 * skip }),
    varying: () =>
      scattered
        ? { data, type, counts, displs: starts.map((start) => (start - skip) / span), offset: 4 * skip }
        : { data, counts },
    mixed: () => ({ data, counts, types: layouts.map(({ type }) => type), displs: starts.map((start) => 4 * start) }),
  };
  const image = (valueOf: Contents): Int32Array => {
    const all = new Int32Array(end).fill(UNTOUCHED);
    lengths.forEach((length, block) => {
      for (let i = 0; i < length; i++) all[starts[block] + layouts[block].at(i)] = valueOf(block, i) ?? UNTOUCHED;
    });
    return all;
  };
  return { data, argument: described[shape](), image };
}
