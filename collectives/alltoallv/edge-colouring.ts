// In each round the ranks form pairs, as in a round-robin tournament, and each pair swaps blocks.
// Cost: c·(α + n·β), where n is the largest block of a round, and c is p − 1 if p is even, and otherwise p.
import { defineAlgorithm } from '../../core/index.js';
import { coloursFor, exchangeByColour } from '../alltoall/edge-colouring.js';
import { moving } from '../common/cost.js';
import { listedBlocks } from '../common/exchange.js';

export const edgeColouringAlltoallv = defineAlgorithm({
  operation: 'alltoallv',
  name: 'edgeColouring',
  description: 'Pairs swap blocks, as in a round-robin tournament',
  cost: (p, n) => moving(coloursFor(p), n),
  run: (team, call) => exchangeByColour(team, listedBlocks(call)),
});
