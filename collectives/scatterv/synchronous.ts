// The root serves one rank at a time, and only once that rank has said that its receive is posted. No block ever waits
// in a buffer, which matters when blocks are large and ranks are many.
// Cost: p·α + (p − 1)·n·β, for blocks of n bytes on average.
import { defineAlgorithm } from '../../core/index.js';

export const synchronousScatterv = defineAlgorithm({
  operation: 'scatterv',
  name: 'synchronous',
  description: 'The root sends to one rank at a time, when it is ready',
  cost: (p, n) => ({ messages: p, bytesMoved: (p - 1) * n }),
  *run(team, { send, recv, root }) {
    const ready = team.scratch(0);
    if (team.rank !== root) {
      team.recv(recv, root);
      return team.send(ready, root);
    }
    for (let to = 0; to < team.size; to++) {
      if (to === root) continue;
      team.recv(ready, to);
      yield;
      team.send(send[to], to);
    }
    recv.copyFrom(send[root]);
  },
});
