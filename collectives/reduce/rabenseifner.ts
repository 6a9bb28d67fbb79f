// Pairs swap halves, then quarters and so on, until each rank has one finished range of the result. The ranges are then
// gathered along the same pairs, backwards. Ranks beyond a power of two first hand their data to a neighbour.
// Cost: 2·lg p·α + (p − 1)/p·n·(2β + γ), and α + n·β + n·γ more when p is no power of two.
import { defineAlgorithm } from '../../core/index.js';
import { inTurn } from '../common/cost.js';
import { Fold } from '../common/fold.js';
import { halve, halvingCost, regatherCost } from '../common/halving.js';
import { PartialResult } from '../common/partial-result.js';

export const rabenseifnerReduce = defineAlgorithm({
  operation: 'reduce',
  name: 'rabenseifner',
  description: 'A reduce-scatter by recursive halving, then a gather',
  cost: (p, n) => inTurn(halvingCost(p, n), regatherCost(p, n)),
  *run(team, call) {
    const { send, recv, reduction, root } = call;
    if (team.size === 1) return recv.copyFrom(send);
    const fold = new Fold(team, root);
    const partial = new PartialResult(team, call);
    if (fold.mate !== undefined) yield* fold.join(partial);
    if (!fold.plays) return;

    const splits = yield* halve(team, fold, partial, reduction.itemBytes);
    const result = team.rank === root ? recv : partial.held;
    result.slice(...splits[0].kept).copyFrom(partial.held.slice(...splits[0].kept));
    for (const { bit, partner, kept, given } of splits) {
      const partnerIsNearer = (fold.player ^ fold.playerOf(root)) & bit;
      if (partnerIsNearer) return team.send(result.slice(...kept), partner);
      team.recv(result.slice(...given), partner);
      yield;
    }
  },
});
