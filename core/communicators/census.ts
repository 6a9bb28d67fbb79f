import type { Team } from '../contracts/algorithm.js';
import { Region } from '../memory/region.js';

/**
 * Gives every rank a few numbers from each, in rank order. No rank finishes before all have begun.
 *
 * The core has this allgather of its own, so that making communicators and finalizing work whatever algorithms the
 * stack holds or forces. Each round doubles what a rank knows, from its right-hand neighbours.
 */
export function* census(team: Team, own: readonly number[]): Generator<void, number[][], void> {
  const { rank, size } = team;
  const known = new Float64Array(size * own.length);
  const rows = (first: number, count: number): Region =>
    Region.over(known, first * own.length * 8, count * own.length * 8);
  known.set(own);
  for (let have = 1; have < size; have *= 2) {
    const count = Math.min(have, size - have);
    team.recv(rows(have, count), (rank + have) % size);
    team.send(rows(0, count), (rank - have + size) % size);
    yield;
  }
  return Array.from({ length: size }, (_, other) => {
    const at = ((other - rank + size) % size) * own.length;
    return Array.from(known.subarray(at, at + own.length));
  });
}
