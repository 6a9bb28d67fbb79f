// One send and one receive at a time. On a power of two of ranks, step s pairs each rank with rank XOR s. Otherwise a
// rank sends to the one s ahead and receives from the one s behind.
// Cost: (p − 1)·(α + n·β), for blocks of n bytes.
import { defineAlgorithm, type Steps, type Team } from '../../core/index.js';
import { moving } from '../common/cost.js';
import { equalBlocks, keepOwnBlock, type Exchange } from '../common/exchange.js';

export function* exchangePairwise(team: Team, blocks: Exchange): Steps {
  const { rank, size } = team;
  const powerOfTwo = (size & (size - 1)) === 0;
  keepOwnBlock(team, blocks);
  for (let step = 1; step < size; step++) {
    const from = powerOfTwo ? rank ^ step : (rank - step + size) % size;
    const to = powerOfTwo ? from : (rank + step) % size;
    team.recv(blocks.from(from), from);
    team.send(blocks.to(to), to);
    yield;
  }
}

export const pairwiseAlltoall = defineAlgorithm({
  operation: 'alltoall',
  name: 'pairwise',
  description: 'One exchange at a time',
  cost: (p, n) => moving(p - 1, n),
  run: (team, call) => exchangePairwise(team, equalBlocks(team, call)),
});
