// Rank 0 gathers the blocks and broadcasts the whole, both by binomial trees. It sends only 2(p − 1) messages, which is
// why Cray's MPI used it for short blocks.
// Cost: 2⌈lg p⌉·α + (p − 1 + p·⌈lg p⌉)·n·β, for blocks of n bytes.
import { defineAlgorithm, type AlgorithmCost } from '../../core/index.js';
import { treeBcast } from '../bcast/binomial.js';
import { binomialTree, gatherUp } from '../common/binomial-tree.js';
import { doubling, inTurn, moving, rounds } from '../common/cost.js';
import { evenPieces } from '../common/pieces.js';

export const gatherBcastCost = (p: number, n: number): AlgorithmCost =>
  inTurn(doubling(p, n), moving(rounds(p), p * n));

export const gatherBcastAllgather = defineAlgorithm({
  operation: 'allgather',
  name: 'gatherBcast',
  description: 'A gather to rank 0, then a broadcast',
  cost: gatherBcastCost,
  *run(team, { send, recv }) {
    const block = evenPieces(recv, team.size);
    block(team.rank).copyFrom(send);
    yield* gatherUp(team, binomialTree(team, 0), block);
    yield* treeBcast(team, { data: recv, root: 0 });
  },
});
