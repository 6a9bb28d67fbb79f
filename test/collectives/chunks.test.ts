import { describeRanks } from '../support/ranks.js';

for (const [bcast, reduce, allreduce, alltoall] of [
  ['inPlace', 'inPlace', 'inPlace', 'swap'],
  ['slots', 'slots', 'slices', 'pointerExchange'],
]) {
  const forced = Object.entries({ bcast, reduce, allreduce, alltoall });
  await describeRanks(`chunks of ${forced.map(([, name]) => name)}`, new URL('./chunks.ranks.ts', import.meta.url), {
    ranks: 3,
    settings: Object.fromEntries(forced.map(([operation, name]) => [`collectives.${operation}`, name])),
  });
}
