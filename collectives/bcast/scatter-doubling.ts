// The root scatters the data down a binomial tree, a piece to each rank, and pairs then swap all that they have at
// doubling distances. It needs a power of two of ranks.
// Cost: 2·lg p·α + 2(p − 1)/p·n·β.
import { defineAlgorithm } from '../../core/index.js';
import { swapDoubling } from '../allgather/recursive-doubling.js';
import { binomialTree, scatterDown } from '../common/binomial-tree.js';
import { doubling, inTurn } from '../common/cost.js';
import { evenPieces } from '../common/pieces.js';

export const scatterDoublingBcast = defineAlgorithm({
  operation: 'bcast',
  name: 'scatterDoubling',
  description: 'A binomial scatter, then an allgather by recursive doubling',
  restrictions: { powerOfTwo: true },
  cost: (p, n) => inTurn(doubling(p, n / p), doubling(p, n / p)),
  *run(team, { data, root }) {
    const piece = evenPieces(data, team.size);
    yield* scatterDown(team, binomialTree(team, root), piece);
    yield* swapDoubling(team, piece, root);
  },
});
