// Datatypes, each with the runs of elements that it covers. The runs are worked out here, and not by the library.
import { Datatype } from 'tsmpi';
import { range } from './random.js';

export function divisor(random, number) {
  const divisors = range(Math.min(number, 70), (i) => i + 1).filter((candidate) => number % candidate === 0);
  const small = random.pick(divisors) ?? 1;
  return random.chance(0.5) ? small : number / small || 1;
}

/** Cuts `length` into at most `most` pieces, some of which may be empty. */
function pieces(random, length, most) {
  const cuts = [0, ...range(random.below(most), () => random.below(length + 1)).sort((a, b) => a - b), length];
  return cuts.slice(1).map((cut, i) => cut - cuts[i]);
}

const dense = (_, base, length) => ({
  type: length === 1 ? base : Datatype.contiguous(length, base),
  runs: [[0, length]],
  span: length,
});

function vector(random, base, length) {
  const block = divisor(random, length);
  const [count, stride] = [length / block, block + random.below(4)];
  const runs = range(count, (i) => [i * stride, block]);
  const span = (count - 1) * stride + block;
  if (random.chance(0.8)) return { type: Datatype.vector(count, block, stride, base), runs, span };
  const backwards = Datatype.hvector(count, block, -stride * base.size, base);
  return { type: Datatype.hindexed([1], [(span - block) * base.size], backwards), runs: runs.reverse(), span };
}

function indexed(random, base, length) {
  const block = divisor(random, length);
  const even = length / block <= 300 && random.chance(0.4);
  let span = 0;
  // A million items of one element and hundreds of empty pieces would take the model minutes.
  const most = Math.min(random.pick([4, 40, 300]), 4 * length);
  const lengths = even ? range(length / block, () => block) : pieces(random, length, most);
  let runs = lengths.map((run) => [(span += random.below(3) + run) - run, run]);
  if (random.chance(0.5)) runs = random.shuffled(runs);
  const [starts, counts] = [0, 1].map((column) => runs.map((run) => run[column]));
  const type = even ? Datatype.indexedBlock(block, starts, base) : Datatype.indexed(counts, starts, base);
  return { type, runs, span };
}

function subarray(random, base, length) {
  const x = divisor(random, length);
  const y = divisor(random, length / x);
  const box = [length / x / y, y, x];
  const sizes = box.map((side) => side + random.below(3));
  const starts = box.map((side, axis) => random.below(sizes[axis] - side + 1));
  const rowAt = (row) => (starts[0] + Math.floor(row / y)) * sizes[1] + starts[1] + (row % y);
  const type = random.chance(0.5)
    ? Datatype.subarray(sizes, box, starts, 'C', base)
    : Datatype.subarray(sizes.toReversed(), box.toReversed(), starts.toReversed(), 'F', base);
  const runs = range(length / x, (row) => [rowAt(row) * sizes[2] + starts[2], x]);
  return { type, runs, span: sizes[0] * sizes[1] * sizes[2] };
}

const moved = (runs, by) => runs.map(([start, length]) => [start + by, length]);

function struct(random, base, length) {
  const cut = random.below(length + 1);
  const [first, second] = [cut, length - cut].map((part) => shapeOf(random, base, part));
  const gap = first.span + random.below(3);
  const type = Datatype.struct([1, 1], [0, gap * base.size], [first.type, second.type]);
  return { type, runs: first.runs.concat(moved(second.runs, gap)), span: gap + second.span };
}

function nested(random, base, length) {
  const count = divisor(random, length);
  const inner = shapeOf(random, base, length / count);
  const runs = [];
  for (let i = 0; i < count; i++) for (const [start, run] of inner.runs) runs.push([start + 2 * i * inner.span, run]);
  return { type: Datatype.vector(count, 1, 2, inner.type), runs, span: (2 * count - 1) * inner.span };
}

/** A type of `length` elements of `base`, whose lower bound is 0 and whose extent is `span` elements. */
export function shapeOf(random, base, length) {
  if (length === 0) return denseShape(base, 0);
  const { type, runs, span } = random.pick([dense, vector, vector, indexed, indexed, subarray, struct, nested])(
    random,
    base,
    length,
  );
  const padded = span + (random.chance(0.2) ? 1 : 0);
  const fits = type.lb === 0 && type.extent === padded * base.size;
  return { type: fits ? type : Datatype.resized(type, 0, padded * base.size), runs, span: padded, length };
}

export const denseShape = (base, length) => ({ ...dense(undefined, base, length), length, plain: true });
