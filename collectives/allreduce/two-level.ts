// Each node reduces to its leader, the leaders combine by recursive doubling, and each broadcasts to its node. If the
// order of operands matters, each run of consecutive ranks on a node has a leader of its own.
// Cost: that of recursive doubling between m nodes, and ⌈lg k⌉·(2α + 2n·β + n·γ) within a node of k ranks.
import { defineAlgorithm } from '../../core/index.js';
import { treeBcast } from '../bcast/binomial.js';
import { levelsOf } from '../common/levels.js';
import { treeReduce } from '../reduce/binomial.js';
import { doublingAllreduce, doublingAllreduceCost } from './recursive-doubling.js';

export const twoLevelAllreduce = defineAlgorithm({
  operation: 'allreduce',
  name: 'twoLevel',
  description: "Only each node's leader combines across the network",
  cost: doublingAllreduceCost,
  *run(team, { send, recv, reduction }) {
    const { local, leader, leaders } = levelsOf(team, 0, !reduction.commutative);
    const alone = local.size === 1;
    if (!alone) yield* treeReduce(local, { send, recv, reduction, root: leader });
    if (leaders) yield* doublingAllreduce(leaders, { send: alone ? send : recv, recv, reduction });
    yield* treeBcast(local, { data: recv, root: leader });
  },
});
