// Pairs swap halves, then quarters and so on, until each rank has one finished range of the result. The same pairs
// then swap their ranges, backwards. Ranks beyond a power of two hand their data to a neighbour and sit out.
// Cost: 2·lg p·α + (p − 1)/p·n·(2β + γ), and 2α + 2n·β + n·γ more when p is no power of two.
import { defineAlgorithm } from '../../core/index.js';
import { inTurn, moving } from '../common/cost.js';
import { Fold, foldSteps } from '../common/fold.js';
import { halve, halvingCost, regatherCost } from '../common/halving.js';
import { PartialResult } from '../common/partial-result.js';

export const rabenseifnerAllreduce = defineAlgorithm({
  operation: 'allreduce',
  name: 'rabenseifner',
  description: 'A reduce-scatter by recursive halving, then an allgather by recursive doubling',
  cost: (p, n) => inTurn(halvingCost(p, n), regatherCost(p, n), moving(foldSteps(p), n)),
  *run(team, call) {
    const { send, recv, reduction } = call;
    if (team.size === 1) return recv.copyFrom(send);
    const fold = new Fold(team);
    const partial = new PartialResult(team, call);
    if (fold.mate !== undefined) yield* fold.join(partial);
    if (fold.plays) {
      const splits = yield* halve(team, fold, partial, reduction.itemBytes);
      recv.slice(...splits[0].kept).copyFrom(partial.held.slice(...splits[0].kept));
      for (const { partner, kept, given } of splits) {
        team.recv(recv.slice(...given), partner);
        team.send(recv.slice(...kept), partner);
        yield;
      }
    }
    if (fold.mate !== undefined) yield* fold.share(recv);
  },
});
