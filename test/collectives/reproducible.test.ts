import { describeRanks } from '../support/ranks.js';
import { OPERATIONS, RANKS, resultsOf, testTurns, wanted } from './reproducible-turns.js';

await describeRanks('reproducible reductions', new URL('./reproducible.ranks.ts', import.meta.url), {
  ranks: 5,
  settings: { 'collectives.reproducible': true },
});

describe('under forced algorithms', () => {
  test('without the setting, the bits depend on the algorithm', async () => {
    const [one, other] = await Promise.all([
      resultsOf(['ring', 'ring', 'ring'], false),
      resultsOf(['recursiveDoubling', 'binomial', 'recursiveHalving'], false),
    ]);
    for (const op of [0, 1]) {
      for (const operation of OPERATIONS.slice(0, 3))
        expect(one[0][op][operation]).not.toEqual(other[0][op][operation]);
      expect(one[RANKS - 1][op].scan).not.toEqual(wanted[RANKS - 1][op].scan);
    }
  });

  testTurns(0, 1);
});
