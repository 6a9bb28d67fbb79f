// The ranks of a node report to its leader, the leaders hold a dissemination barrier, and each releases its node.
// Cost: ⌈lg m⌉·α between m nodes, and 2⌈lg k⌉ messages within a node of k ranks.
import { defineAlgorithm } from '../../core/index.js';
import { binomialTree, gatherUp, scatterDown } from '../common/binomial-tree.js';
import { moving, rounds } from '../common/cost.js';
import { levelsOf } from '../common/levels.js';
import { disseminate } from './dissemination.js';

export const twoLevelBarrier = defineAlgorithm({
  operation: 'barrier',
  name: 'twoLevel',
  description: 'Only one rank of each node signals across the network',
  cost: (p) => moving(rounds(p), 0),
  *run(team) {
    const { local, leader, leaders } = levelsOf(team);
    const tree = binomialTree(local, leader);
    const signal = team.scratch(0);
    yield* gatherUp(local, tree, () => signal);
    if (leaders) yield* disseminate(leaders);
    yield* scatterDown(local, tree, () => signal);
  },
});
