import { bytesIn } from '../collectives/blocks.js';
import { ScriptedPlan, type Plan } from '../collectives/plan.js';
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

/** A `census` as a call of its own. */
export function censusPlan(own: readonly number[], call: string): Plan<number[][]> {
  return new ScriptedPlan(call, (team) => census(team, own));
}

/** The core's own broadcast, down a binomial tree. */
export function* proclaim(team: Team, numbers: Float64Array, root: number): Generator<void, void, void> {
  const { rank, size } = team;
  const place = (rank - root + size) % size;
  for (let have = 1; have < size; have *= 2) {
    if (place < have && place + have < size) team.send(bytesIn(numbers), (rank + have) % size);
    else if (place >= have && place < 2 * have) team.recv(bytesIn(numbers), (rank - have + size) % size);
    yield;
  }
}

/** Trades the census of one side of an intercommunicator for that of the other. */
export function* tradeCensus(team: Team, rows: number[][], remoteSize: number): Generator<void, number[][], void> {
  const width = rows[0].length;
  const theirs = new Float64Array(remoteSize * width);
  if (team.rank === 0) {
    team.recv(bytesIn(theirs), team.size);
    team.send(bytesIn(Float64Array.from(rows.flat())), team.size);
    yield;
  }
  yield* proclaim(team, theirs, 0);
  return Array.from({ length: remoteSize }, (_, rank) => Array.from(theirs.subarray(rank * width, (rank + 1) * width)));
}
