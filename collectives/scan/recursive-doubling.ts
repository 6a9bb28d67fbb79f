// Before the round of distance d, a rank holds the combination of the d ranks that end with itself. It passes that d
// ahead, and puts what comes from d behind on the left.
// Cost: ⌈lg p⌉·(α + n·β + n·γ).
import { defineAlgorithm, type ReductionCall, type Steps, type Team } from '../../core/index.js';
import { combining, rounds } from '../common/cost.js';

/** Scans the ranks from `first` up. */
export function* doublingScan(team: Team, { send, recv, reduction }: ReductionCall, first = 0): Steps {
  const { rank, size } = team;
  const incoming = team.scratch(recv.bytes);
  recv.copyFrom(send);
  for (let distance = 1; first + distance < size; distance *= 2) {
    const hears = rank - distance >= first;
    if (hears) team.recv(incoming, rank - distance);
    if (rank + distance < size) team.send(recv, rank + distance);
    yield;
    if (hears) reduction.apply(incoming, recv);
  }
}

export const recursiveDoublingScan = defineAlgorithm({
  operation: 'scan',
  name: 'recursiveDoubling',
  description: 'Partial results move ahead by doubling distances',
  cost: (p, n) => combining(rounds(p), n),
  run: doublingScan,
});
