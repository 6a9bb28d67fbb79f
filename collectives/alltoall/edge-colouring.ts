// The schedule of a round-robin tournament, which colours the edges of the complete graph: in each round the ranks form
// pairs, on any number of ranks, and each pair swaps blocks. With an odd number, one rank rests in each round.
// Cost: c·(α + n·β), for blocks of n bytes, where c is p − 1 if p is even, and otherwise p.
import { defineAlgorithm, type Steps, type Team } from '../../core/index.js';
import { moving } from '../common/cost.js';
import { equalBlocks, keepOwnBlock, type Exchange } from '../common/exchange.js';

export const coloursFor = (p: number): number => (p % 2 === 0 ? p - 1 : p);

export function* exchangeByColour(team: Team, blocks: Exchange): Steps {
  const { rank, size } = team;
  const colours = coloursFor(size);
  keepOwnBlock(team, blocks);
  for (let colour = 0; colour < colours; colour++) {
    // Ranks on a circle pair up across the one at `colour`, which gets the rank outside the circle, if there is one.
    const mirrored = (2 * colour - rank + colours) % colours;
    const partner = rank === colours ? colour : rank === colour ? colours : mirrored;
    if (partner === size) continue;
    team.recv(blocks.from(partner), partner);
    team.send(blocks.to(partner), partner);
    yield;
  }
}

export const edgeColouringAlltoall = defineAlgorithm({
  operation: 'alltoall',
  name: 'edgeColouring',
  description: 'Pairs swap blocks, as in a round-robin tournament',
  cost: (p, n) => moving(coloursFor(p), n),
  run: (team, call) => exchangeByColour(team, equalBlocks(team, call)),
});
