// In round k, ranks that differ in bit k swap the 2^k blocks that each has, from a packed copy. It needs a power of two
// of ranks.
// Cost: lg p·α + (p − 1)·n·β, for blocks of n bytes.
import { defineAlgorithm } from '../../core/index.js';
import { swapDoubling } from '../allgather/recursive-doubling.js';
import { doubling } from '../common/cost.js';
import { packedLike, unpackPieces } from '../common/pieces.js';

export const recursiveDoublingAllgatherv = defineAlgorithm({
  operation: 'allgatherv',
  name: 'recursiveDoubling',
  description: 'Pairs swap all that they have at doubling distances',
  restrictions: { powerOfTwo: true },
  cost: doubling,
  *run(team, { send, recv }) {
    const block = packedLike(team, recv);
    block(team.rank).copyFrom(send);
    yield* swapDoubling(team, block);
    unpackPieces(block, recv);
  },
});
