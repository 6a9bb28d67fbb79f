import type { Collective } from '../collectives/collective.js';
import { ScriptedPlan, type Plan } from '../collectives/plan.js';
import { UNDEFINED } from '../constants.js';
import type { Team } from '../contracts/algorithm.js';
import { MpiError, show } from '../errors.js';
import { MAX_COMMUNICATORS } from '../matching/context-table.js';
import type { Runtime } from '../runtime.js';
import { census, tradeCensus } from './census.js';
import { Group } from './group.js';

/** Who is in a new communicator, and each member's number for its first context. */
export interface Membership {
  readonly group: Group;
  readonly contexts: readonly number[];
  /** The other side of an intercommunicator. */
  readonly remote?: Membership;
}

/** A world rank, and the context that it has set aside for a new communicator. */
export interface Member {
  readonly peer: number;
  readonly context: number;
}

interface Applicant extends Member {
  readonly color: number;
  readonly key: number;
}

const EXHAUSTED = -1;
const UNNEEDED = -2;

/** Sets a context aside. A rank that has none left says so to the others, and all fail in `checkContexts`. */
export function reserveContext({ contexts }: Runtime): number {
  return contexts.allocate() ?? EXHAUSTED;
}

export function releaseContext({ contexts }: Runtime, context: number): void {
  if (context >= 0) contexts.release(context);
}

export function checkContexts(runtime: Runtime, members: readonly Member[], own: number, call: string): void {
  const full = members.find(({ context }) => context === EXHAUSTED);
  if (full === undefined) return;
  releaseContext(runtime, own);
  const problem = `Rank ${full.peer} already holds ${MAX_COMMUNICATORS} communicators, which is the limit.`;
  throw new MpiError('MPI_ERR_OTHER', problem, 'Free those that are no longer needed.', { call });
}

export function membershipOf({ job }: Runtime, members: readonly Member[]): Membership {
  const peers = members.map(({ peer }) => peer);
  return { group: new Group(peers, job.rank), contexts: members.map(({ context }) => context) };
}

/** Tells every rank the colour, key and new context of all: of its own side, and of the other if there is one. */
function* enrol(
  { port }: Collective,
  team: Team,
  color: number,
  key: number,
  call: string,
): Generator<void, [local: Applicant[], remote: Applicant[]], void> {
  const { runtime, group, remote } = port;
  const own = color === UNDEFINED ? UNNEEDED : reserveContext(runtime);
  const read = (rows: number[][], { members }: Group): Applicant[] =>
    rows.map(([color, key, context], rank) => ({ color, key, context, peer: members[rank] }));
  const rows = yield* census(team, [color, key, own]);
  const ours = read(rows, group);
  const theirs = remote === undefined ? [] : read(yield* tradeCensus(team, rows, remote.size), remote);
  checkContexts(runtime, [...ours, ...theirs], own, call);
  return [ours, theirs];
}

const byKey = (a: Applicant, b: Applicant): number => a.key - b.key;

/**
 * Most ways of making a communicator are a split: ranks of one colour form a group, ordered by key and then by rank.
 * A rank gets undefined if its colour is `UNDEFINED`, or is missing on the other side of an intercommunicator.
 */
export function splitPlan<T>(
  parent: Collective,
  color: number,
  key: number,
  call: string,
  build: (membership: Membership) => T,
): Plan<T | undefined> {
  if (!Number.isSafeInteger(color) || (color < 0 && color !== UNDEFINED) || !Number.isFinite(key)) {
    const remedy = 'Give a whole colour from 0, or undefined, and a number as the key.';
    throw new MpiError('MPI_ERR_ARG', `The colour is ${show(color)} and the key ${show(key)}.`, remedy, { call });
  }
  const { runtime, remote } = parent.port;
  return new ScriptedPlan(call, function* (exchange) {
    const sides = yield* enrol(parent, exchange, color, key, call);
    if (color === UNDEFINED) return undefined;
    const [ours, theirs] = sides.map((side) =>
      membershipOf(runtime, side.filter((other) => other.color === color).sort(byKey)),
    );
    if (remote === undefined) return build(ours);
    if (theirs.group.size > 0) return build({ ...ours, remote: theirs });
    releaseContext(runtime, ours.contexts[ours.group.rank]);
    return undefined;
  });
}

/** Unites the sides of an intercommunicator. If both or neither are high, the leaders' world ranks give the order. */
export function mergePlan(parent: Collective, high: boolean, call: string): Plan<Membership> {
  return new ScriptedPlan(call, function* (exchange) {
    const sides = yield* enrol(parent, exchange, 0, high ? 1 : 0, call);
    sides.sort(([a], [b]) => byKey(a, b) || a.peer - b.peer);
    return membershipOf(parent.port.runtime, sides.flat());
  });
}
