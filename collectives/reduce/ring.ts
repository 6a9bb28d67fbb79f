// The bucket algorithm. Each of p pieces goes round the ring, gathering every rank's contribution, and the rank where
// it ends sends it to the root. The operator must be commutative.
// Cost: (p − 1)·(2α + 2n/p·β + n/p·γ).
import { defineAlgorithm } from '../../core/index.js';
import { combining, inTurn, moving } from '../common/cost.js';
import { evenPieces } from '../common/pieces.js';
import { fillBuckets } from '../reduce-scatter/ring.js';

export const ringReduce = defineAlgorithm({
  operation: 'reduce',
  name: 'ring',
  description: 'A reduce-scatter round a ring, then a gather',
  restrictions: { commutative: true },
  cost: (p, n) => inTurn(combining(p - 1, n / p), moving(p - 1, n / p)),
  *run(team, { send, recv, reduction, root }) {
    const { rank, size } = team;
    const mine = evenPieces(send, size, reduction.itemBytes);
    const result = evenPieces(recv, size, reduction.itemBytes);
    const finished = rank === root ? result(rank) : team.scratch(mine(rank).bytes);
    yield* fillBuckets(team, mine, mine(0).bytes, finished, reduction);
    if (rank !== root) return team.send(finished, root);
    for (let from = 0; from < size; from++) if (from !== root) team.recv(result(from), from);
  },
});
