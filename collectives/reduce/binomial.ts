// Subtrees of consecutive ranks merge in pairs on their way to the root, so operands stay in rank order for any root.
// Cost: ⌈lg p⌉·(α + n·β + n·γ).
import { defineAlgorithm, type CollectiveCalls, type Steps, type Team } from '../../core/index.js';
import { binomialTree } from '../common/binomial-tree.js';
import { combining, rounds } from '../common/cost.js';
import { PartialResult } from '../common/partial-result.js';

/** A rank other than the root works in its `recv`, if that is not empty. */
export function* treeReduce(team: Team, call: CollectiveCalls['reduce']): Steps {
  const { parent, children } = binomialTree(team, call.root);
  const partial = new PartialResult(team, call);
  for (let i = children.length - 1; i >= 0; i--) yield* partial.absorb(children[i].first);
  if (parent === undefined) return call.recv.copyFrom(partial.held);
  team.send(partial.held, parent);
  yield;
}

export const binomialReduce = defineAlgorithm({
  operation: 'reduce',
  name: 'binomial',
  description: 'A binomial tree',
  cost: (p, n) => combining(rounds(p), n),
  run: treeReduce,
});
