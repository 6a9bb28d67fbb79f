// In each of p − 1 steps, a rank passes on to its right the block that it last got from its left.
// Cost: (p − 1)·(α + n·β), for blocks of n bytes.
import { defineAlgorithm, type Region } from '../../core/index.js';

export const ringAllgather = defineAlgorithm({
  operation: 'allgather',
  name: 'ring',
  description: 'Blocks travel round a ring',
  *run(team, { send, recv }) {
    const { rank, size } = team;
    const block = (owner: number): Region => recv.slice((owner % size) * send.bytes, send.bytes);
    block(rank).copyFrom(send);
    for (let step = 0; step < size - 1; step++) {
      team.recv(block(rank - step - 1 + size), (rank - 1 + size) % size);
      team.send(block(rank - step + size), (rank + 1) % size);
      yield;
    }
  },
});
