// A binomial gather in which only the root knows the sizes. Any other parent is told how many bytes a child will send.
// These counts run up the tree one step ahead of the blocks.
// Cost: 2⌈lg p⌉·α + (p − 1)·n·β at most, for blocks of n bytes on average, and 8 bytes for each count.
import { defineAlgorithm, Region, type Steps, type Team } from '../../core/index.js';
import { binomialTree, type TreePlace } from '../common/binomial-tree.js';
import { doubling, inTurn, moving, rounds } from '../common/cost.js';
import { packedLike, piecesOfSizes, unpackPieces } from '../common/pieces.js';

const COUNT_BYTES = 8;

function* collect(team: Team, tree: TreePlace, recv: readonly Region[]): Steps {
  const arrivals = tree.children.map(({ first, end }) => {
    const blocks = recv.slice(first, end);
    const piece = blocks.length === 1 ? () => blocks[0] : packedLike(team, blocks);
    team.recv(piece(0, blocks.length), first);
    return { piece, blocks };
  });
  yield;
  for (const { piece, blocks } of arrivals) unpackPieces(piece, blocks);
}

function* relay(team: Team, tree: TreePlace, send: Region, root: number): Steps {
  const children = tree.children.map(({ first }) => first).reverse();
  // This rank's bytes, and then those of each child.
  const counts = new Float64Array(1 + children.length).fill(send.bytes);
  children.forEach((child, i) => team.recv(Region.over(counts, (i + 1) * COUNT_BYTES, COUNT_BYTES), child));
  yield;
  const total = counts.reduce((sum, bytes) => sum + bytes);
  if (tree.parent !== root) team.send(Region.over(Float64Array.of(total), 0, COUNT_BYTES), tree.parent!);
  const room = children.length === 0 ? send : team.scratch(total);
  const piece = piecesOfSizes(room, [...counts]);
  children.forEach((child, i) => team.recv(piece(i + 1), child));
  piece(0).copyFrom(send);
  yield;
  team.send(room, tree.parent!);
}

export const binomialGatherv = defineAlgorithm({
  operation: 'gatherv',
  name: 'binomial',
  description: 'Blocks merge on their way up a binomial tree, behind their sizes',
  cost: (p, n) => inTurn(doubling(p, n), moving(rounds(p), COUNT_BYTES)),
  run(team, { send, recv, root }) {
    const tree = binomialTree(team, root);
    if (team.rank !== root) return relay(team, tree, send, root);
    recv[root].copyFrom(send);
    return collect(team, tree, recv);
  },
});
