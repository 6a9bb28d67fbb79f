// In round k, ranks that differ in bit k swap the 2^k blocks that each has. It needs a power of two of ranks.
// Cost: lg p·α + (p − 1)·n·β, for blocks of n bytes.
import { defineAlgorithm, type Steps, type Team } from '../../core/index.js';
import { doubling } from '../common/cost.js';
import { evenPieces, type Pieces } from '../common/pieces.js';

/** Each rank's own block must be in place. Nothing is sent to the rank `full`, which has every block already. */
export function* swapDoubling(team: Team, block: Pieces, full?: number): Steps {
  const { rank, size } = team;
  for (let bit = 1; bit < size; bit *= 2) {
    const partner = rank ^ bit;
    const mine = rank - (rank % bit);
    const theirs = mine ^ bit;
    if (rank !== full) team.recv(block(theirs, theirs + bit), partner);
    if (partner !== full) team.send(block(mine, mine + bit), partner);
    yield;
  }
}

export const recursiveDoublingAllgather = defineAlgorithm({
  operation: 'allgather',
  name: 'recursiveDoubling',
  description: 'Pairs swap all that they have at doubling distances',
  restrictions: { powerOfTwo: true },
  cost: doubling,
  run(team, { send, recv }) {
    const block = evenPieces(recv, team.size);
    block(team.rank).copyFrom(send);
    return swapDoubling(team, block);
  },
});
