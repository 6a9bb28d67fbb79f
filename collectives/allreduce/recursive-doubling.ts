// In round k, ranks that differ in bit k swap their partial results. When p is no power of two, the first few even
// ranks hand their data to their right-hand neighbours, sit out, and get the result back.
// Cost: ⌊lg p⌋·(α + n·β + n·γ), and 2α + 2n·β + n·γ more when p is no power of two.
import { defineAlgorithm, type AlgorithmCost, type ReductionCall, type Steps, type Team } from '../../core/index.js';
import { combining, inTurn, moving, rounds } from '../common/cost.js';
import { Fold, foldCost, foldSteps, playersAmong } from '../common/fold.js';
import { PartialResult } from '../common/partial-result.js';

export const doublingAllreduceCost = (p: number, n: number): AlgorithmCost =>
  inTurn(foldCost(p, n), combining(rounds(playersAmong(p)), n), moving(foldSteps(p), n));

export function* doublingAllreduce(team: Team, call: ReductionCall): Steps {
  const fold = new Fold(team);
  // Partners compute the same result twice, so both put the lower ranks on the left, to get the same bits.
  const partial = new PartialResult(team, call, true);
  if (fold.mate !== undefined) yield* fold.join(partial);
  if (fold.plays) {
    for (let bit = 1; bit < fold.players; bit *= 2) {
      const partner = fold.rankOf(fold.player ^ bit);
      team.send(partial.held, partner);
      yield* partial.absorb(partner);
    }
    call.recv.copyFrom(partial.held);
  }
  if (fold.mate !== undefined) yield* fold.share(call.recv);
}

export const recursiveDoublingAllreduce = defineAlgorithm({
  operation: 'allreduce',
  name: 'recursiveDoubling',
  description: 'Pairs swap whole vectors at doubling distances',
  cost: doublingAllreduceCost,
  run: doublingAllreduce,
});
