// In each of p − 1 steps, a rank passes on to its right the block that it last got from its left.
// Cost: (p − 1)·(α + n·β), for blocks of n bytes.
import { defineAlgorithm } from '../../core/index.js';
import { circulate } from '../allgather/ring.js';
import { moving } from '../common/cost.js';

export const ringAllgatherv = defineAlgorithm({
  operation: 'allgatherv',
  name: 'ring',
  description: 'Blocks travel round a ring',
  cost: (p, n) => moving(p - 1, n),
  run(team, { send, recv }) {
    recv[team.rank].copyFrom(send);
    return circulate(team, (owner) => recv[owner]);
  },
});
