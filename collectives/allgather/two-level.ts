// Each leader gathers the blocks of its node, the leaders exchange them by Bruck's algorithm, and each broadcasts the
// whole to its node. If nodes do not hold consecutive ranks, the leaders first sort the blocks into rank order.
// Cost: ⌈lg m⌉·α + (m − 1)·k·n·β between m nodes of k ranks, and a gather and a broadcast within a node.
import { defineAlgorithm } from '../../core/index.js';
import { treeBcast } from '../bcast/binomial.js';
import { doubling } from '../common/cost.js';
import { levelsOf } from '../common/levels.js';
import { evenPieces, piecesAt } from '../common/pieces.js';
import { treeGather } from '../gather/binomial.js';
import { bruck } from './bruck.js';

export const twoLevelAllgather = defineAlgorithm({
  operation: 'allgather',
  name: 'twoLevel',
  description: "Only each node's leader exchanges blocks across the network",
  cost: doubling,
  *run(team, { send, recv }) {
    const { layout, local, leader, leaders } = levelsOf(team);
    const ofNode = team.scratch(leaders ? local.size * send.bytes : 0);
    yield* treeGather(local, { send, recv: ofNode, root: leader });
    if (leaders) {
      const byNode = layout.inOrder ? recv : team.scratch(recv.bytes);
      const nodeBlocks = piecesAt(byNode, (node) => layout.starts[node] * send.bytes);
      yield* bruck(leaders, ofNode, nodeBlocks);
      if (!layout.inOrder) {
        const [sorted, unsorted] = [evenPieces(recv, team.size), evenPieces(byNode, team.size)];
        layout.positionOf.forEach((position, rank) => sorted(rank).copyFrom(unsorted(position)));
      }
    }
    yield* treeBcast(local, { data: recv, root: leader });
  },
});
