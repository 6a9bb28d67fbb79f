// The ranks that have the data double in each round: a rank receives once, then passes the data on to ever smaller
// subtrees.
// Cost: ⌈lg p⌉·(α + n·β).
import { defineAlgorithm } from '../../core/index.js';

export const binomialBcast = defineAlgorithm({
  operation: 'bcast',
  name: 'binomial',
  description: 'A binomial tree',
  *run(team, { data, root }) {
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
  },
});
