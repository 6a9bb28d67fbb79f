// The software barrier of the T3D. Half of the ranks signal the other half, then half of those, until rank 0 has heard
// from all. The release takes the same paths backwards. It sends 2(p − 1) messages, where dissemination sends p·lg p.
// Cost: 2⌈lg p⌉·α.
import { defineAlgorithm } from '../../core/index.js';
import { moving, rounds } from '../common/cost.js';
import { unbalancedTree } from '../common/unbalanced-tree.js';

export const unbalancedTreeBarrier = defineAlgorithm({
  operation: 'barrier',
  name: 'unbalancedTree',
  description: "Up and down the T3D's unbalanced tree",
  cost: (p) => moving(2 * rounds(p), 0),
  *run(team) {
    const { parent, children } = unbalancedTree(team.rank, team.size);
    const signal = team.scratch(0);
    for (const child of children) team.recv(signal, child);
    yield;
    if (parent !== undefined) {
      team.send(signal, parent);
      team.recv(signal, parent);
      yield;
    }
    for (const child of children) team.send(signal, child);
  },
});
