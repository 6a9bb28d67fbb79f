// Rank 0 gathers the blocks, packed, and broadcasts the whole. Every rank knows every size, so unlike in a gatherv no
// sizes travel.
// Cost: 2⌈lg p⌉·α + (p − 1 + p·⌈lg p⌉)·n·β, for blocks of n bytes.
import { defineAlgorithm } from '../../core/index.js';
import { gatherBcastCost } from '../allgather/gather-bcast.js';
import { treeBcast } from '../bcast/binomial.js';
import { binomialTree, gatherUp } from '../common/binomial-tree.js';
import { packedLike, unpackPieces } from '../common/pieces.js';

export const gatherBcastAllgatherv = defineAlgorithm({
  operation: 'allgatherv',
  name: 'gatherBcast',
  description: 'A gather to rank 0, then a broadcast',
  cost: gatherBcastCost,
  *run(team, { send, recv }) {
    const block = packedLike(team, recv);
    block(team.rank).copyFrom(send);
    yield* gatherUp(team, binomialTree(team, 0), block);
    yield* treeBcast(team, { data: block(0, team.size), root: 0 });
    unpackPieces(block, recv);
  },
});
