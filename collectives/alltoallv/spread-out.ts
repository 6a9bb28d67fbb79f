// All transfers start at once. Each rank begins with its right-hand neighbour, so that no rank is everyone's first.
// Cost: (p − 1)·(α + n·β), for blocks of n bytes on average.
import { defineAlgorithm } from '../../core/index.js';

export const spreadOutAlltoallv = defineAlgorithm({
  operation: 'alltoallv',
  name: 'spreadOut',
  description: 'All transfers at once, each rank starting at its neighbour',
  *run(team, { send, recv }) {
    const { rank, size } = team;
    for (let step = 1; step < size; step++) {
      const from = (rank - step + size) % size;
      const to = (rank + step) % size;
      team.recv(recv[from], from);
      team.send(send[to], to);
    }
    recv[rank].copyFrom(send[rank]);
    yield;
  },
});
