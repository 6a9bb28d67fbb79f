import { describeRanks } from '../support/ranks.js';

await describeRanks('reproducible reductions', new URL('./reproducible.ranks.ts', import.meta.url), {
  ranks: 5,
  settings: { 'collectives.reproducible': true },
});
