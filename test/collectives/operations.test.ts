import { describeRanks } from '../support/ranks.js';

const program = (name) => new URL(name, import.meta.url);

await describeRanks('collective calls on 1 to 5 ranks', program('./operations.ranks.ts'), { ranks: 5 });
await describeRanks('a very large collective call', program('./operations-large.ranks.ts'), {
  ranks: 4,
  settings: { 'collectives.gather': 'binomial' },
});
