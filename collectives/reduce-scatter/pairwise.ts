// In step s, a rank sends the rank s ahead its piece, and combines the piece that comes from the rank s behind.
// Pieces so arrive from the lower ranks, descending, and then from the higher ranks, descending. If the order of
// operands matters, the two runs are combined apart and joined at the end.
// Cost: (p − 1)·(α + n/p·β + n/p·γ).
import { defineAlgorithm } from '../../core/index.js';
import { piecesOfSizes } from '../common/pieces.js';

export const pairwiseReduceScatter = defineAlgorithm({
  operation: 'reduceScatter',
  name: 'pairwise',
  description: 'Each piece goes straight to its owner, one a step',
  cost: (p, n) => ({ messages: p - 1, bytesMoved: ((p - 1) * n) / p, bytesCombined: ((p - 1) * n) / p }),
  *run(team, { send, recv, reduction, sizes }) {
    const { rank, size } = team;
    const piece = piecesOfSizes(send, sizes);
    const incoming = team.scratch(recv.bytes);
    const lower = reduction.commutative || rank === size - 1 ? recv : team.scratch(recv.bytes);
    lower.copyFrom(piece(rank));
    for (let step = 1; step < size; step++) {
      const from = (rank - step + size) % size;
      const to = (rank + step) % size;
      const startsHigher = lower !== recv && from === size - 1;
      team.recv(startsHigher ? recv : incoming, from);
      team.send(piece(to), to);
      yield;
      if (!startsHigher) reduction.apply(incoming, from < rank ? lower : recv);
    }
    if (lower !== recv) reduction.apply(lower, recv);
  },
});
