// All transfers start at once. Each rank begins with its right-hand neighbour, so that no rank is everyone's first.
// Cost: (p − 1)·(α + n·β), for blocks of n bytes.
import { defineAlgorithm } from '../../core/index.js';

export const spreadOutAlltoall = defineAlgorithm({
  operation: 'alltoall',
  name: 'spreadOut',
  description: 'All transfers at once, each rank starting at its neighbour',
  *run(team, { send, recv }) {
    const { rank, size } = team;
    const bytes = recv.bytes / size;
    for (let step = 1; step < size; step++) {
      const from = (rank - step + size) % size;
      const to = (rank + step) % size;
      team.recv(recv.slice(from * bytes, bytes), from);
      team.send(send.slice(to * bytes, bytes), to);
    }
    recv.slice(rank * bytes, bytes).copyFrom(send.slice(rank * bytes, bytes));
    yield;
  },
});
