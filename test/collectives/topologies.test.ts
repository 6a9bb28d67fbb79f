import fc from 'fast-check';
import { dimsCreate } from 'tsmpi';
import { describeRanks } from '../support/ranks.js';

await describeRanks('topologies', new URL('./topologies.ranks.ts', import.meta.url), {
  ranks: 6,
  plugins: [new URL('./topologies-spy.ts', import.meta.url)],
});

/** Every descending list of `count` factors of n. */
function* factorings(n, count, most = n) {
  if (count === 0 && n === 1) yield [];
  for (let factor = 1; count > 0 && factor <= Math.min(most, n); factor++) {
    if (n % factor === 0) for (const rest of factorings(n / factor, count - 1, factor)) yield [factor, ...rest];
  }
}

describe('dimsCreate', () => {
  test.each([
    [6, [0, 0], [3, 2]],
    [7, 2, [7, 1]],
    [6, [0, 3, 0], [2, 3, 1]],
    [72, 2, [9, 8]],
    [360, 3, [10, 6, 6]],
    [1, 0, []],
    [2 ** 31 - 1, 3, [2 ** 31 - 1, 1, 1]],
    [2 ** 30, 40, [...Array(30).fill(2), ...Array(10).fill(1)]],
  ])('%d ranks in %j', (ranks, dims, expected) => expect(dimsCreate(ranks, dims)).toEqual(expected));

  test('no other grid is better balanced', () => {
    const spread = (dims) => dims[0] - dims.at(-1);
    const balanced = fc.property(fc.integer({ min: 1, max: 3000 }), fc.integer({ min: 1, max: 5 }), (ranks, count) => {
      const all = [...factorings(ranks, count)];
      const least = Math.min(...all.map(spread));
      expect(all.filter((dims) => spread(dims) === least)).toContainEqual(dimsCreate(ranks, count));
    });
    fc.assert(balanced, { seed: 2026, numRuns: 300 });
  });

  test.each([
    [7, [0, 3, 0], 'MPI_ERR_DIMS'],
    [6, [3, 1], 'MPI_ERR_DIMS'],
    [6, [-1, 0], 'MPI_ERR_DIMS'],
    [6, 1e9, 'MPI_ERR_DIMS'],
    [0, 2, 'MPI_ERR_ARG'],
    [6, '2', 'MPI_ERR_ARG'],
  ])('refuses %d ranks in %j', (ranks, dims, code) => expect(() => dimsCreate(ranks, dims)).toThrow(code));
});
