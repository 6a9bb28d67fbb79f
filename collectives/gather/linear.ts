// Every rank sends its block straight to the root, so nothing is copied on the way.
// Cost: (p − 1)·(α + n·β), for blocks of n bytes.
import { defineAlgorithm } from '../../core/index.js';
import { moving } from '../common/cost.js';

export const linearGather = defineAlgorithm({
  operation: 'gather',
  name: 'linear',
  description: 'Every rank sends straight to the root',
  cost: (p, n) => moving(p - 1, n),
  *run(team, { send, recv, root }) {
    if (team.rank !== root) team.send(send, root);
    else {
      for (let from = 0; from < team.size; from++) {
        if (from !== root) team.recv(recv.slice(from * send.bytes, send.bytes), from);
      }
      recv.slice(root * send.bytes, send.bytes).copyFrom(send);
    }
    yield;
  },
});
