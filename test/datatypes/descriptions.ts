// Random datatypes. They are apart from model.ts, since loading fast-check doubles the cost of starting a rank.
import fc from 'fast-check';
import { SIZES, upTo } from './model.js';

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
