// Every contribution moves one rank ahead. An inclusive scan of ranks 1 to p − 1 then gives the exclusive one.
// Cost: α + n·β + ⌈lg(p − 1)⌉·(α + n·β + n·γ).
import { defineAlgorithm } from '../../core/index.js';
import { combining, inTurn, moving, rounds } from '../common/cost.js';
import { doublingScan } from '../scan/recursive-doubling.js';

export const recursiveDoublingExscan = defineAlgorithm({
  operation: 'exscan',
  name: 'recursiveDoubling',
  description: 'A shift by one rank, then a scan by doubling distances',
  cost: (p, n) => inTurn(moving(1, n), combining(rounds(p - 1), n)),
  *run(team, { send, recv, reduction }) {
    const { rank, size } = team;
    if (rank + 1 < size) team.send(send, rank + 1);
    if (rank === 0) return;
    const shifted = send.coincides(recv) ? team.scratch(recv.bytes) : recv;
    team.recv(shifted, rank - 1);
    yield;
    yield* doublingScan(team, { send: shifted, recv, reduction }, 1);
  },
});
