// Each node reduces to its leader, and the leaders to the root, both by binomial trees. If the order of operands
// matters, each run of consecutive ranks on a node has a leader of its own.
// Cost: ⌈lg m⌉·(α + n·β + n·γ) between m nodes, and ⌈lg k⌉ such steps within a node of k ranks.
import { defineAlgorithm } from '../../core/index.js';
import { combining, rounds } from '../common/cost.js';
import { levelsOf } from '../common/levels.js';
import { treeReduce } from './binomial.js';

export const twoLevelReduce = defineAlgorithm({
  operation: 'reduce',
  name: 'twoLevel',
  description: 'A tree within each node, then a tree between nodes',
  cost: (p, n) => combining(rounds(p), n),
  *run(team, { send, recv, reduction, root }) {
    const { local, leader, leaders, top } = levelsOf(team, root, !reduction.commutative);
    const alone = local.size === 1;
    const room = leaders && !alone && team.rank !== root ? team.scratch(send.bytes) : recv;
    if (!alone) yield* treeReduce(local, { send, recv: room, reduction, root: leader });
    if (leaders) yield* treeReduce(leaders, { send: alone ? send : room, recv: room, reduction, root: top });
  },
});
