import { describeRanks } from '../support/ranks.js';

await describeRanks('intercommunicators', new URL('./inter.ranks.ts', import.meta.url), { ranks: 5 });
await describeRanks('reproducible intercommunicators', new URL('./inter-reproducible.ranks.ts', import.meta.url), {
  ranks: 4,
  settings: { 'collectives.reproducible': true },
});
