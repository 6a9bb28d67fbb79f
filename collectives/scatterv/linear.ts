// The root, which alone knows the sizes, sends each block straight to its rank.
// Cost: (p − 1)·(α + n·β), for blocks of n bytes on average.
import { defineAlgorithm } from '../../core/index.js';
import { moving } from '../common/cost.js';

export const linearScatterv = defineAlgorithm({
  operation: 'scatterv',
  name: 'linear',
  description: 'The root sends straight to every rank',
  cost: (p, n) => moving(p - 1, n),
  *run(team, { send, recv, root }) {
    if (team.rank !== root) team.recv(recv, root);
    else {
      for (let to = 0; to < team.size; to++) if (to !== root) team.send(send[to], to);
      recv.copyFrom(send[root]);
    }
    yield;
  },
});
