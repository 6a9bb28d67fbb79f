// The standard's type maps, spelt out element by element, to compare the engine with.
import { Datatype } from 'tsmpi';

export const SIZES = { BYTE: 1, INT16: 2, INT32: 4, FLOAT32: 4, FLOAT64: 8, INT64: 8, COMPLEX64: 8 };
export const widthOf = (name) => (name === 'COMPLEX64' ? 4 : SIZES[name]);

/** A description is a predefined name, or a constructor's name followed by its arguments. */
export function build(description) {
  if (typeof description === 'string') return Datatype[description];
  const [combiner, ...args] = description;
  const at = combiner === 'resized' ? 0 : args.length - 1;
  return Datatype[combiner](...args.with(at, combiner === 'struct' ? args[at].map(build) : build(args[at])));
}

export const upTo = (n) => Array.from({ length: n }, (_, i) => i);

/** Joins [offset, map] copies. */
function join(copies) {
  const entries = copies.flatMap(([at, map]) => map.entries.map(([offset, name]) => [at + offset, name]));
  const marked = copies.some(([, map]) => map.marked);
  const bounding = copies.filter(([, map]) => (marked ? map.marked : map.entries.length > 0));
  if (bounding.length === 0) return { entries, marked, lb: 0, extent: 0 };
  const lb = Math.min(...bounding.map(([at, map]) => at + map.lb));
  return { entries, marked, lb, extent: Math.max(...bounding.map(([at, map]) => at + map.lb + map.extent)) - lb };
}

const run = (at, length, map) => upTo(length).map((i) => [at + i * map.extent, map]);

function arrayPart(sizes, order, map, owns) {
  const total = sizes.reduce((a, b) => a * b);
  const fastestFirst = order === 'C' ? upTo(sizes.length).reverse() : upTo(sizes.length);
  const mine = upTo(total).filter((rest) =>
    fastestFirst.every((dimension) => {
      const index = rest % sizes[dimension];
      rest = Math.floor(rest / sizes[dimension]);
      return owns(dimension, index);
    }),
  );
  return { ...join(mine.map((i) => [i * map.extent, map])), marked: true, lb: 0, extent: total * map.extent };
}

const MEANINGS = {
  dup: (map) => map,
  contiguous: (count, map) => join(run(0, count, map)),
  hvector: (count, length, stride, map) => join(upTo(count).flatMap((i) => run(i * stride, length, map))),
  vector: (count, length, stride, map) => MEANINGS.hvector(count, length, stride * map.extent, map),
  hindexed: (lengths, at, map) => join(at.flatMap((offset, i) => run(offset, lengths[i], map))),
  indexed: (lengths, at, map) => join(at.flatMap((offset, i) => run(offset * map.extent, lengths[i], map))),
  hindexedBlock: (length, at, map) => join(at.flatMap((offset) => run(offset, length, map))),
  indexedBlock: (length, at, map) => join(at.flatMap((offset) => run(offset * map.extent, length, map))),
  resized: (map, lb, extent) => ({ ...map, marked: true, lb, extent }),
  struct(lengths, at, maps) {
    const map = join(at.flatMap((offset, i) => run(offset, lengths[i], maps[i])));
    const alignment = map.entries.reduce((most, [, name]) => Math.max(most, widthOf(name)), 1);
    while (!map.marked && map.extent % alignment !== 0) map.extent++;
    return map;
  },
  subarray: (sizes, subsizes, starts, order, map) =>
    arrayPart(sizes, order, map, (d, i) => i >= starts[d] && i < starts[d] + subsizes[d]),
  darray: (_size, rank, sizes, kinds, blocks, grid, order, map) =>
    arrayPart(sizes, order, map, (d, i) => {
      const coordinate = Math.floor(rank / grid.slice(d + 1).reduce((a, b) => a * b, 1)) % grid[d];
      const block = blocks[d] ?? (kinds[d] === 'cyclic' ? 1 : Math.ceil(sizes[d] / grid[d]));
      return Math.floor(i / block) % grid[d] === coordinate;
    }),
};

/** The [offset, name] entries and the bounds of a description. */
export function typeMap(description) {
  if (typeof description === 'string') {
    return { entries: [[0, description]], marked: false, lb: 0, extent: SIZES[description] };
  }
  const [combiner, ...args] = description;
  const at = combiner === 'resized' ? 0 : args.length - 1;
  return MEANINGS[combiner](...args.with(at, combiner === 'struct' ? args[at].map(typeMap) : typeMap(args[at])));
}

export const entriesOf = (description, count) => typeMap(['contiguous', count, description]).entries;

/** The offset of each byte of the packed stream. */
export const byteOffsets = (entries) => entries.flatMap(([offset, name]) => upTo(SIZES[name]).map((i) => offset + i));

export function noise(length, seed = 1) {
  return new Uint8Array(length).map(() => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) >>> 24);
}

/** A buffer that just holds the given offsets, `skew` bytes into its memory. */
export function bufferFor(type, count, offsets, skew = 0) {
  const low = offsets.reduce((a, b) => Math.min(a, b), 0);
  const high = offsets.reduce((a, b) => Math.max(a, b + 1), 0);
  return { data: noise(skew + high - low).subarray(skew), type, count, offset: 0 - low };
}

/** Much faster than `toEqual` on long arrays. */
export function expectSameBytes(actual, expected) {
  expect(actual.length).toBe(expected.length);
  if (Buffer.compare(actual, expected) !== 0) expect(actual.findIndex((byte, i) => byte !== expected[i])).toBe(-1);
}
