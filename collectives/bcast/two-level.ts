// A binomial tree reaches one leader on each node, and another from there the rest of the node. The data so crosses
// the network once for each node, however the ranks are placed.
// Cost: ⌈lg m⌉·(α + n·β) between m nodes, and ⌈lg k⌉ such steps within a node of k ranks.
import { defineAlgorithm } from '../../core/index.js';
import { moving, rounds } from '../common/cost.js';
import { levelsOf } from '../common/levels.js';
import { treeBcast } from './binomial.js';

export const twoLevelBcast = defineAlgorithm({
  operation: 'bcast',
  name: 'twoLevel',
  description: 'A tree between nodes, then a tree within each',
  cost: (p, n) => moving(rounds(p), n),
  *run(team, { data, root }) {
    const { local, leader, leaders, top } = levelsOf(team, root);
    if (leaders) yield* treeBcast(leaders, { data, root: top });
    yield* treeBcast(local, { data, root: leader });
  },
});
