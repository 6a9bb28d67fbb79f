// In each of p − 1 steps, a rank passes on to its right the block that it last got from its left.
// Cost: (p − 1)·(α + n·β), for blocks of n bytes.
import { defineAlgorithm, type Region, type Steps, type Team } from '../../core/index.js';
import { moving } from '../common/cost.js';

/** Each rank's own block must be in place. Nothing is sent to the rank `full`, which has every block already. */
export function* circulate(team: Team, block: (owner: number) => Region, full?: number): Steps {
  const { rank, size } = team;
  const right = (rank + 1) % size;
  const behind = (steps: number): number => (rank - steps + size) % size;
  for (let step = 0; step < size - 1; step++) {
    if (rank !== full) team.recv(block(behind(step + 1)), behind(1));
    if (right !== full) team.send(block(behind(step)), right);
    yield;
  }
}

export const ringAllgather = defineAlgorithm({
  operation: 'allgather',
  name: 'ring',
  description: 'Blocks travel round a ring',
  cost: (p, n) => moving(p - 1, n),
  run(team, { send, recv }) {
    const block = (owner: number): Region => recv.slice(owner * send.bytes, send.bytes);
    block(team.rank).copyFrom(send);
    return circulate(team, block);
  },
});
