// The ranks that have the data double in each round: a rank receives once, then passes the data on to ever smaller
// subtrees.
// Cost: ⌈lg p⌉·(α + n·β).
import { defineAlgorithm, type CollectiveCalls, type Steps, type Team } from '../../core/index.js';
import { moving, rounds } from '../common/cost.js';

export function* treeBcast(team: Team, { data, root }: CollectiveCalls['bcast']): Steps {
  const { size } = team;
  const place = (team.rank - root + size) % size;
  let span = 1;
  while (span < size && (place & span) === 0) span *= 2;
  if (place > 0) {
    team.recv(data, (place - span + root) % size);
    yield;
  }
  for (span >>= 1; span > 0; span >>= 1) {
    if (place + span < size) team.send(data, (place + span + root) % size);
  }
}

export const binomialBcast = defineAlgorithm({
  operation: 'bcast',
  name: 'binomial',
  description: 'A binomial tree',
  cost: (p, n) => moving(rounds(p), n),
  run: treeBcast,
});
