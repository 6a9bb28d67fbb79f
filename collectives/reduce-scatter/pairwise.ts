// In step s, a rank sends the rank s ahead its piece, and combines the piece that comes from the rank s behind.
// Pieces so arrive from the lower ranks, descending, and then from the higher ranks, descending. If the order of
// operands matters, the two runs are combined apart and joined at the end.
// Cost: (p − 1)·(α + n/p·β + n/p·γ).
import { defineAlgorithm } from '../../core/index.js';
import { combining } from '../common/cost.js';
import { piecesOfSizes } from '../common/pieces.js';

export const pairwiseReduceScatter = defineAlgorithm({
  operation: 'reduceScatter',
  name: 'pairwise',
  description: 'Each piece goes straight to its owner, one a step',
  cost: (p, n) => combining(p - 1, n / p),
  *run(team, { send, recv, reduction, sizes }) {
    const { rank, size } = team;
    const piece = piecesOfSizes(send, sizes);
    const incoming = team.scratch(recv.bytes);
    // The first run joins this rank's own piece. The second, which is all of them if order is free, starts in `recv`.
    const firstRun = reduction.commutative ? 0 : rank;
    const lower = firstRun === size - 1 ? recv : firstRun === 0 ? piece(rank) : team.scratch(recv.bytes);
    lower.copyFrom(piece(rank));
    for (let step = 1; step < size; step++) {
      const to = (rank + step) % size;
      const startsSecondRun = step === firstRun + 1;
      team.recv(startsSecondRun ? recv : incoming, (rank - step + size) % size);
      team.send(piece(to), to);
      yield;
      if (!startsSecondRun) reduction.apply(incoming, step <= firstRun ? lower : recv);
    }
    if (lower !== recv) reduction.apply(lower, recv);
  },
});
