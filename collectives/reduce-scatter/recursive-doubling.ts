// Whole vectors are combined by recursive doubling, and each rank keeps its piece. For short vectors this has the few
// steps of recursive halving, and takes any operator.
// Cost: ⌊lg p⌋·(α + n·β + n·γ), and 2α + 2n·β + n·γ more when p is no power of two.
import { defineAlgorithm } from '../../core/index.js';
import { doublingAllreduce, doublingAllreduceCost } from '../allreduce/recursive-doubling.js';
import { piecesOfSizes } from '../common/pieces.js';

export const recursiveDoublingReduceScatter = defineAlgorithm({
  operation: 'reduceScatter',
  name: 'recursiveDoubling',
  description: 'Pairs swap whole vectors at doubling distances, and each rank keeps its piece',
  cost: doublingAllreduceCost,
  *run(team, { send, recv, reduction, sizes }) {
    const whole = team.scratch(send.bytes);
    yield* doublingAllreduce(team, { send, recv: whole, reduction });
    recv.copyFrom(piecesOfSizes(whole, sizes)(team.rank));
  },
});
