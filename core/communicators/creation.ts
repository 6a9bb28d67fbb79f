import { ScriptedPlan, type Plan } from '../collectives/plan.js';
import { UNDEFINED } from '../constants.js';
import { MpiError } from '../errors.js';
import { MAX_COMMUNICATORS } from '../matching/context-table.js';
import type { Port } from '../messaging/port.js';
import { census } from './census.js';
import { Group } from './group.js';

/** Who is in a new communicator, and each member's number for its first context. */
export interface Membership {
  readonly group: Group;
  readonly contexts: readonly number[];
}

const EXHAUSTED = -1;

/**
 * Every way of making a communicator is a split: ranks of one colour form a group, ordered by key and then by rank.
 * `build` gets undefined on a rank whose colour is `UNDEFINED`.
 */
export function splitPlan<T>(
  parent: Port,
  color: number,
  key: number,
  call: string,
  build: (membership: Membership | undefined) => T,
): Plan<T> {
  const { contexts, job } = parent.runtime;
  return new ScriptedPlan(call, function* (exchange) {
    const context = color === UNDEFINED ? 0 : (contexts.allocate() ?? EXHAUSTED);
    const answers = yield* census(exchange, [color, key, context]);
    const ranks = answers.map(([color, key, context], rank) => ({ color, key, context, rank }));

    const full = ranks.find((other) => other.context === EXHAUSTED);
    if (full !== undefined) {
      if (color !== UNDEFINED && context !== EXHAUSTED) contexts.release(context);
      const problem = `Rank ${full.rank} already holds ${MAX_COMMUNICATORS} communicators, which is the limit.`;
      throw new MpiError('MPI_ERR_OTHER', problem, 'Free those that are no longer needed.', { call });
    }
    if (color === UNDEFINED) return build(undefined);
    const members = ranks.filter((other) => other.color === color).sort((a, b) => a.key - b.key);
    const group = new Group(
      members.map(({ rank }) => parent.group.members[rank]),
      job.rank,
    );
    return build({ group, contexts: members.map((member) => member.context) });
  });
}
