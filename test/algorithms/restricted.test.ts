// Algorithms with restrictions cannot be forced on the general tests of the calls, so they meet real ranks here.
import { describeRanks } from '../support/ranks.js';

const program = new URL('./restricted.ranks.ts', import.meta.url);
const forcing = (names) => Object.fromEntries(names.map((name) => `collectives.${name}`.split('=')));

await describeRanks('rings, and doubling on a power of two', program, {
  ranks: 4,
  settings: forcing([
    ...['reduce=ring', 'allreduce=ring', 'reduceScatter=ring'],
    ...['bcast=scatterDoubling', 'allgather=recursiveDoubling', 'allgatherv=recursiveDoubling'],
  ]),
});

await describeRanks('meshes, and halving on no power of two', program, {
  ranks: 6,
  settings: forcing([
    'reduce=treeBucket',
    'allreduce=treeBucket',
    'bcast=treeBucket',
    'reduceScatter=recursiveHalving',
  ]),
});
