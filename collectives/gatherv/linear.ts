// Every rank sends its block straight to the root, which alone knows the sizes.
// Cost: (p − 1)·(α + n·β), for blocks of n bytes on average.
import { defineAlgorithm } from '../../core/index.js';
import { moving } from '../common/cost.js';

export const linearGatherv = defineAlgorithm({
  operation: 'gatherv',
  name: 'linear',
  description: 'Every rank sends straight to the root',
  cost: (p, n) => moving(p - 1, n),
  *run(team, { send, recv, root }) {
    if (team.rank !== root) team.send(send, root);
    else {
      for (let from = 0; from < team.size; from++) if (from !== root) team.recv(recv[from], from);
      recv[root].copyFrom(send);
    }
    yield;
  },
});
