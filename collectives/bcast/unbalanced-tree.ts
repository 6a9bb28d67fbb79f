// The broadcast of the T3D. The ranks that have the data are always a run that begins at the root, and each passes it
// to its counterpart in the next run.
// Cost: ⌈lg p⌉·(α + n·β).
import { defineAlgorithm } from '../../core/index.js';
import { moving, rounds } from '../common/cost.js';
import { unbalancedTree } from '../common/unbalanced-tree.js';

export const unbalancedTreeBcast = defineAlgorithm({
  operation: 'bcast',
  name: 'unbalancedTree',
  description: "Down the T3D's unbalanced tree",
  cost: (p, n) => moving(rounds(p), n),
  *run(team, { data, root }) {
    const { rank, size } = team;
    const { parent, children } = unbalancedTree((rank - root + size) % size, size);
    if (parent !== undefined) {
      team.recv(data, (parent + root) % size);
      yield;
    }
    for (const child of children) team.send(data, (child + root) % size);
  },
});
