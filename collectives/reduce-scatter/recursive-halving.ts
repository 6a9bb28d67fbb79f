// A rank swaps with the one p/2 away the half of the vector that belongs to the other's half of the ranks, then a
// quarter with the one p/4 away, and so on. Ranks beyond a power of two hand their data to a neighbour and sit out.
// Distant ranks are combined first, so the operator must be commutative.
// Cost: lg p·α + (p − 1)/p·n·(β + γ). When p is no power of two, 2α + (2n + n/p)·β + 2n·γ more at most.
import { defineAlgorithm } from '../../core/index.js';
import { inTurn, moving } from '../common/cost.js';
import { Fold, foldSteps } from '../common/fold.js';
import { halvingCost } from '../common/halving.js';
import { PartialResult } from '../common/partial-result.js';
import { piecesOfSizes } from '../common/pieces.js';

export const recursiveHalvingReduceScatter = defineAlgorithm({
  operation: 'reduceScatter',
  name: 'recursiveHalving',
  description: 'Pairs swap halves, then quarters, at halving distances',
  restrictions: { commutative: true },
  cost(p, n) {
    // Players that stand for two ranks have twice the share, so the halves are uneven.
    const uneven = foldSteps(p) * n;
    return inTurn(halvingCost(p, n), moving(foldSteps(p), n / p), {
      messages: 0,
      bytesMoved: uneven,
      bytesCombined: uneven,
    });
  },
  *run(team, { send, recv, reduction, sizes }) {
    const fold = new Fold(team);
    const partial = new PartialResult(team, { send, recv: team.scratch(0), reduction });
    if (fold.mate !== undefined) yield* fold.join(partial);
    if (!fold.plays) return yield* fold.share(recv);

    const piece = piecesOfSizes(send, sizes);
    const ofRanks = (first: number, end: number): [at: number, bytes: number] => [
      piece(0, first).bytes,
      piece(first, end).bytes,
    ];
    const ofPlayers = (first: number, count: number): [at: number, bytes: number] =>
      ofRanks(fold.firstRankOf(first), fold.firstRankOf(first + count));
    for (let bit = fold.players >> 1; bit > 0; bit >>= 1) {
      const partner = fold.rankOf(fold.player ^ bit);
      const kept = fold.player - (fold.player % bit);
      team.send(partial.held.slice(...ofPlayers(kept ^ bit, bit)), partner);
      yield* partial.absorb(partner, ...ofPlayers(kept, bit));
    }
    recv.copyFrom(partial.held.slice(...ofRanks(team.rank, team.rank + 1)));
    if (fold.mate !== undefined) yield* fold.share(partial.held.slice(...ofRanks(fold.mate, fold.mate + 1)));
  },
});
