// The root sends each block straight to its rank, so nothing is copied on the way.
// Cost: (p − 1)·(α + n·β), for blocks of n bytes.
import { defineAlgorithm } from '../../core/index.js';
import { moving } from '../common/cost.js';

export const linearScatter = defineAlgorithm({
  operation: 'scatter',
  name: 'linear',
  description: 'The root sends straight to every rank',
  cost: (p, n) => moving(p - 1, n),
  *run(team, { send, recv, root }) {
    if (team.rank !== root) team.recv(recv, root);
    else {
      for (let to = 0; to < team.size; to++) {
        if (to !== root) team.send(send.slice(to * recv.bytes, recv.bytes), to);
      }
      recv.copyFrom(send.slice(root * recv.bytes, recv.bytes));
    }
    yield;
  },
});
