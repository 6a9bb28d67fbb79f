// A binomial tree reduces to rank 0, and another broadcasts the result. It sends only 2(p − 1) messages, which suits
// ranks that share cores.
// Cost: ⌈lg p⌉·(2α + 2n·β + n·γ).
import { defineAlgorithm, type AlgorithmCost, type ReductionCall, type Steps, type Team } from '../../core/index.js';
import { treeBcast } from '../bcast/binomial.js';
import { combining, inTurn, moving, rounds } from '../common/cost.js';
import { treeReduce } from '../reduce/binomial.js';

export const treeAllreduceCost = (p: number, n: number): AlgorithmCost =>
  inTurn(combining(rounds(p), n), moving(rounds(p), n));

export function* treeAllreduce(team: Team, { send, recv, reduction }: ReductionCall): Steps {
  yield* treeReduce(team, { send, recv, reduction, root: 0 });
  yield* treeBcast(team, { data: recv, root: 0 });
}

export const reduceBcastAllreduce = defineAlgorithm({
  operation: 'allreduce',
  name: 'reduceBcast',
  description: 'A reduction to rank 0, then a broadcast',
  cost: treeAllreduceCost,
  run: treeAllreduce,
});
