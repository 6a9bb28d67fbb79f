// The root scatters the data down a binomial tree, a piece to each rank, and the pieces then travel round a ring.
// No rank sends more than twice the data, however many ranks there are.
// Cost: (⌈lg p⌉ + p − 1)·α + 2(p − 1)/p·n·β.
import { defineAlgorithm } from '../../core/index.js';
import { circulate } from '../allgather/ring.js';
import { binomialTree, scatterDown } from '../common/binomial-tree.js';
import { doubling, inTurn, moving } from '../common/cost.js';
import { evenPieces } from '../common/pieces.js';

export const scatterAllgatherBcast = defineAlgorithm({
  operation: 'bcast',
  name: 'scatterAllgather',
  description: 'A binomial scatter, then an allgather round a ring',
  cost: (p, n) => inTurn(doubling(p, n / p), moving(p - 1, n / p)),
  *run(team, { data, root }) {
    const piece = evenPieces(data, team.size);
    yield* scatterDown(team, binomialTree(team, root), piece);
    yield* circulate(team, piece, root);
  },
});
