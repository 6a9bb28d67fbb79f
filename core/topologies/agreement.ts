// Ranks compare digests of their descriptions of a topology, since a disagreement would later show as a hang.
import type { Collective } from '../collectives/collective.js';
import { censusPlan } from '../communicators/census.js';
import type { Arguments, Integers } from '../datatypes/arguments.js';
import { MpiError } from '../errors.js';

/** A 32-bit hash of a list of ranks or small counts. */
export function digest(numbers: readonly number[]): number {
  let hash = numbers.length;
  for (const number of numbers) {
    hash = Math.imul(hash ^ number, 0x9e3779b1) + 1;
    hash = Math.imul(hash ^ (hash >>> 15), 0x85ebca6b);
    hash ^= hash >>> 13;
  }
  return hash;
}

/** One number from every rank. */
export function oneFromEach(team: Collective, own: number, call: string): number[] {
  return team.run(censusPlan([own], call)).flat();
}

/** Fails on every rank unless all give the same numbers. */
export function agree(team: Collective, numbers: readonly number[], what: string, call: string): void {
  const other = oneFromEach(team, digest(numbers), call).findIndex((hash, _, all) => hash !== all[0]);
  if (other < 0) return;
  const remedy = 'Pass the same arguments on every rank.';
  throw new MpiError('MPI_ERR_TOPOLOGY', `Ranks 0 and ${other} describe different ${what}.`, remedy, { call });
}

/** A checked, private copy of a list of ranks below `size`. */
export function ranksIn(check: Arguments, name: string, list: Integers, size: number): number[] {
  return check.integers(name, list).map((rank, i) => check.integer(`${name}[${i}]`, rank, 0, size - 1, 'MPI_ERR_RANK'));
}
