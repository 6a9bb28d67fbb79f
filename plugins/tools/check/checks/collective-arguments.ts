// The ranks of a collective call must name the same root and the same operator.
import type { Finding } from '../../common/finding.js';
import type { CollectiveEntry } from '../entries.js';
import { error } from './verdict.js';

const NOUNS = { root: 'root', op: 'operator' } as const;

export function differentArguments(entry: CollectiveEntry, all: readonly CollectiveEntry[]): Finding | undefined {
  for (const field of ['root', 'op'] as const) {
    const other =
      entry.particulars[field] === undefined ? entry : all.find((each) => each.particulars[field] !== undefined)!;
    if (other.particulars[field] === entry.particulars[field]) continue;
    const given = (each: CollectiveEntry): string =>
      field === 'root' ? `world rank ${each.particulars.root}` : each.particulars.op!;
    const { at } = entry;
    const problem = `The ${NOUNS[field]} of ${at.call} is ${given(entry)} on rank ${at.rank}, and ${given(other)} on rank ${other.at.rank}.`;
    return error(`collective-${field}`, [at, other.at], problem, `Give the same ${NOUNS[field]} on every rank.`);
  }
  return undefined;
}
