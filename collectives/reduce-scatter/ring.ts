// The bucket algorithm. Each piece sets out from the right-hand neighbour of its owner and goes round the ring, and
// every rank on the way combines its own contribution into it. The operator must be commutative.
// Cost: (p − 1)·(α + n/p·β + n/p·γ).
import { defineAlgorithm, type Reduction, type Region, type Steps, type Team } from '../../core/index.js';
import { combining } from '../common/cost.js';
import { piecesOfSizes, type Pieces } from '../common/pieces.js';

/** Leaves this rank's finished piece in `result`, which may be where its contribution to that piece lies. */
export function* fillBuckets(team: Team, mine: Pieces, largest: number, result: Region, reduction: Reduction): Steps {
  const { rank, size } = team;
  if (size === 1) return result.copyFrom(mine(0));
  const behind = (steps: number): number => (rank - steps + size) % size;
  const inPlace = mine(rank).coincides(result);
  const buckets: Region[] = [];
  let leaving = mine(behind(1));
  for (let step = 1; step < size; step++) {
    const own = mine(behind(step + 1));
    const last = step === size - 1;
    const arriving = last && !inPlace ? result : (buckets[step % 2] ??= team.scratch(largest)).slice(0, own.bytes);
    team.recv(arriving, behind(1));
    team.send(leaving, (rank + 1) % size);
    yield;
    if (last && inPlace) reduction.apply(arriving, result);
    else reduction.apply(own, arriving);
    leaving = arriving;
  }
}

export const ringReduceScatter = defineAlgorithm({
  operation: 'reduceScatter',
  name: 'ring',
  description: 'Each piece goes round a ring to its owner',
  restrictions: { commutative: true },
  cost: (p, n) => combining(p - 1, n / p),
  run(team, { send, recv, reduction, sizes }) {
    const largest = sizes.reduce((most, bytes) => Math.max(most, bytes));
    return fillBuckets(team, piecesOfSizes(send, sizes), largest, recv, reduction);
  },
});
