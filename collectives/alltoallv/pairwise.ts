// One send and one receive at a time, with the partners of the pairwise alltoall.
// Cost: (p − 1)·(α + n·β), where n is the largest block of a step.
import { defineAlgorithm } from '../../core/index.js';
import { exchangePairwise } from '../alltoall/pairwise.js';
import { moving } from '../common/cost.js';
import { listedBlocks } from '../common/exchange.js';

export const pairwiseAlltoallv = defineAlgorithm({
  operation: 'alltoallv',
  name: 'pairwise',
  description: 'One exchange at a time',
  cost: (p, n) => moving(p - 1, n),
  run: (team, call) => exchangePairwise(team, listedBlocks(call)),
});
