// The standard's type maps, spelt out element by element, to compare the engine with.
import fc from 'fast-check';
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

const int = (min, max) => fc.integer({ min, max });
const small = fc.oneof({ arbitrary: int(1, 3), weight: 12 }, { arbitrary: fc.constant(0), weight: 1 });
const bytes = fc.oneof(
  int(-40, 80),
  int(-4, 10).map((n) => 8 * n),
  int(-4, 10).map((n) => 4 * n),
);
const order = fc.constantFrom('C', 'F');
const unzip = (rows, columns) => upTo(columns).map((column) => rows.map((row) => row[column]));
const call = (combiner, ...args) => fc.tuple(fc.constant(combiner), ...args);

/** Lengths and displacements that repeat a pattern, and may break off inside it. */
const periodic = (place) =>
  fc.tuple(fc.array(fc.tuple(small, place), { minLength: 1, maxLength: 3 }), place, int(0, 9)).map(([rows, step, n]) =>
    unzip(
      upTo(n).map((i) => [rows[i % rows.length][0], rows[i % rows.length][1] + Math.floor(i / rows.length) * step]),
      2,
    ),
  );
const blocks = (place) =>
  fc.oneof(
    periodic(place),
    fc.array(fc.tuple(small, place), { maxLength: 5 }).map((rows) => unzip(rows, 2)),
  );

const box = int(1, 4).chain((size) =>
  int(0, size).chain((n) => fc.tuple(fc.constant(size), fc.constant(n), int(0, size - n))),
);
const dealt = fc.oneof(
  fc.tuple(int(1, 9), fc.constant('cyclic'), fc.option(int(1, 4)), int(1, 3)),
  fc.tuple(int(1, 6), fc.constant('block'), fc.constantFrom(null, 6), int(1, 3)),
  fc.tuple(int(1, 3), fc.constant('none'), fc.constant(null), fc.constant(1)),
);

/** Random descriptions, nested up to `depth`. */
export function descriptions(depth) {
  const basic = fc.constantFrom(...Object.keys(SIZES));
  if (depth === 0) return basic;
  const base = fc.oneof({ arbitrary: descriptions(depth - 1), weight: 3 }, { arbitrary: basic, weight: 1 });
  const dimensions = (one) => fc.array(one, { minLength: 1, maxLength: 2 });
  return fc.oneof(
    call('dup', base),
    call('contiguous', small, base),
    call('vector', small, small, int(-4, 6), base),
    call('hvector', small, small, bytes, base),
    call('indexed', blocks(int(-4, 9)), base).map((parts) => [parts[0], ...parts[1], parts[2]]),
    call('hindexed', blocks(bytes), base).map((parts) => [parts[0], ...parts[1], parts[2]]),
    call('indexedBlock', small, fc.array(int(-4, 9), { maxLength: 5 }), base),
    call('hindexedBlock', small, fc.array(bytes, { maxLength: 5 }), base),
    call('resized', base, bytes, bytes),
    fc.array(fc.tuple(small, bytes, base), { maxLength: 4 }).map((rows) => ['struct', ...unzip(rows, 3)]),
    fc.tuple(dimensions(box), order, base).map(([rows, ...rest]) => ['subarray', ...unzip(rows, 3), ...rest]),
    fc.tuple(dimensions(dealt), fc.nat(), order, base).map(([rows, rank, ...rest]) => {
      const size = rows.reduce((product, row) => product * row[3], 1);
      return ['darray', size, rank % size, ...unzip(rows, 4), ...rest];
    }),
  );
}

/** Much faster than `toEqual` on long arrays. */
export function expectSameBytes(actual, expected) {
  expect(actual.length).toBe(expected.length);
  if (Buffer.compare(actual, expected) !== 0) expect(actual.findIndex((byte, i) => byte !== expected[i])).toBe(-1);
}
