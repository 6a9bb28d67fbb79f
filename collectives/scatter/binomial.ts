// Each rank gets the blocks of its subtree, which is a run of consecutive ranks, as one message, and splits it among
// its children.
// Cost: ⌈lg p⌉·α + (p − 1)·n·β, for blocks of n bytes.
import { defineAlgorithm } from '../../core/index.js';
import { binomialTree, scatterDown } from '../common/binomial-tree.js';
import { doubling } from '../common/cost.js';
import { piecesAt } from '../common/pieces.js';

export const binomialScatter = defineAlgorithm({
  operation: 'scatter',
  name: 'binomial',
  description: 'Blocks part on their way down a binomial tree',
  cost: doubling,
  *run(team, { send, recv, root }) {
    const tree = binomialTree(team, root);
    const ranks = tree.end - tree.first;
    const room = team.rank === root ? send : ranks === 1 ? recv : team.scratch(ranks * recv.bytes);
    const block = piecesAt(room, (rank) => (rank - tree.first) * recv.bytes);
    yield* scatterDown(team, tree, block);
    recv.copyFrom(block(team.rank));
  },
});
