import { testTurns } from '../collectives/reproducible-turns.js';
import { describeForced, POINTERS } from '../collectives/shared-forced.js';
import { describeRanks } from '../support/ranks.js';

await describeRanks(
  'collective calls on 1 to 7 ranks',
  new URL('../collectives/operations.ranks.ts', import.meta.url),
  { ranks: 7 },
);
await describeForced(2, 'slots', 'inPlace', 'slices', POINTERS, POINTERS);
await describeForced(4, 'inPlace', 'slices', 'inPlace', POINTERS, POINTERS);
await describeForced(5, 'slots', 'slots', 'slices', POINTERS, POINTERS);
describe('reproducible reductions', () => testTurns(1));
