// Whether a row, and its algorithm, fit a call. Each test gives the reason if they do not.
import type { Algorithm } from '../contracts/algorithm.js';
import type { SelectionRule } from '../contracts/selection.js';

export const PLACEMENTS = ['one-node', 'rank-per-node', 'multi-rank-nodes'] as const;

/** What is the same on every rank of a communicator, and bears on the choice of algorithm. */
export interface TeamShape {
  readonly size: number;
  readonly placement: (typeof PLACEMENTS)[number];
  readonly oversubscribed: boolean;
}

/** What bears on the choice, apart from the team and the bytes. */
export interface CallKind {
  readonly commutative: boolean;
  readonly blocking: boolean;
}

export type Conditions = Omit<SelectionRule, 'operation' | 'algorithm'>;

const isPowerOfTwo = (ranks: number): boolean => (ranks & (ranks - 1)) === 0;

export function shapeOf(size: number, nodes: number, oversubscribed: boolean): TeamShape {
  const placement = nodes === 1 ? 'one-node' : nodes === size ? 'rank-per-node' : 'multi-rank-nodes';
  return { size, placement, oversubscribed };
}

/** What an algorithm needs and a call lacks, or undefined if it can serve the call. */
export function obstacle(algorithm: Algorithm, team: TeamShape, kind: CallKind): string | undefined {
  const needs = algorithm.restrictions ?? {};
  // An algorithm without steps works in shared memory, and holds the thread until it is done.
  const shared = !('run' in algorithm);
  if (shared && !kind.blocking) return 'a blocking call';
  if ((shared || needs.oneNode) && team.placement !== 'one-node') return 'all ranks on one node';
  if (needs.commutative && !kind.commutative) return 'a commutative operator';
  if (needs.powerOfTwo && !isPowerOfTwo(team.size)) return 'a power of two of ranks';
  return undefined;
}

/** The teams that a row is for, if this is not one of them. */
export function otherTeams(row: Conditions, team: TeamShape): string | undefined {
  const { minRanks = 0, maxRanks = Infinity, placement = team.placement, oversubscribed = team.oversubscribed } = row;
  if (placement !== team.placement) return `the placement ${placement}`;
  if (team.size < minRanks) return `at least ${minRanks} ranks`;
  if (team.size > maxRanks) return `at most ${maxRanks} ranks`;
  if (row.powerOfTwo === !isPowerOfTwo(team.size))
    return `${row.powerOfTwo ? 'a' : 'other than a'} power of two of ranks`;
  if (oversubscribed !== team.oversubscribed)
    return `jobs with ${oversubscribed ? 'more' : 'no more'} ranks than cores`;
  return undefined;
}

/** The least and the most bytes that a row fits on this many ranks. */
export function byteRange(row: Conditions, ranks: number): [min: number, max: number] {
  const { minBytes = 0, maxBytes = Infinity, maxBytesTimesRanks = Infinity, maxBytesOverRanks = Infinity } = row;
  return [minBytes, Math.min(maxBytes, maxBytesTimesRanks / ranks, maxBytesOverRanks * ranks)];
}
