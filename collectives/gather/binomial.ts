// Each rank collects the blocks of its subtree, which is a run of consecutive ranks, and sends them up as one message.
// Cost: ⌈lg p⌉·α + (p − 1)·n·β, for blocks of n bytes.
import { defineAlgorithm, type CollectiveCalls, type Steps, type Team } from '../../core/index.js';
import { binomialTree, gatherUp } from '../common/binomial-tree.js';
import { doubling } from '../common/cost.js';
import { piecesAt } from '../common/pieces.js';

export function* treeGather(team: Team, { send, recv, root }: CollectiveCalls['gather']): Steps {
  const tree = binomialTree(team, root);
  const ranks = tree.end - tree.first;
  const room = team.rank === root ? recv : ranks === 1 ? send : team.scratch(ranks * send.bytes);
  const block = piecesAt(room, (rank) => (rank - tree.first) * send.bytes);
  block(team.rank).copyFrom(send);
  yield* gatherUp(team, tree, block);
}

export const binomialGather = defineAlgorithm({
  operation: 'gather',
  name: 'binomial',
  description: 'Blocks merge on their way up a binomial tree',
  cost: doubling,
  run: treeGather,
});
