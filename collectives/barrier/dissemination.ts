// In round k each rank signals the one 2^k ahead and waits for the one 2^k behind. After the last round it has
// heard, directly or not, from every rank.
// Cost: ⌈lg p⌉·α.
import { defineAlgorithm, type Steps, type Team } from '../../core/index.js';
import { moving, rounds } from '../common/cost.js';

export function* disseminate(team: Team): Steps {
  const { rank, size } = team;
  const signal = team.scratch(0);
  for (let distance = 1; distance < size; distance *= 2) {
    team.send(signal, (rank + distance) % size);
    team.recv(signal, (rank - distance + size) % size);
    yield;
  }
}

export const disseminationBarrier = defineAlgorithm({
  operation: 'barrier',
  name: 'dissemination',
  description: 'Each round signals a rank twice as far away',
  cost: (p) => moving(rounds(p), 0),
  run: disseminate,
});
