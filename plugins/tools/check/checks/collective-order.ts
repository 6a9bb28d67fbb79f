// All ranks of a communicator, window or file must make the same collective calls in the same order.
import type { Finding } from '../../common/finding.js';
import type { Meeting } from '../analysis/meetings.js';
import type { CollectiveEntry } from '../entries.js';
import { error } from './verdict.js';

const REMEDY = 'Make the same collective calls in the same order on every rank.';

export function differentCalls({ at }: CollectiveEntry, { at: other }: CollectiveEntry): Finding | undefined {
  if (at.call === other.call) return undefined;
  const problem = `Rank ${at.rank} calls ${at.call} where rank ${other.rank} calls ${other.call}.`;
  return error('collective-order', [at, other], problem, REMEDY);
}

export function missedCall({ members, entries }: Meeting): Finding {
  const [{ at }] = entries;
  const absent = members.find((rank) => !entries.some((entry) => entry.at.rank === rank));
  return error('collective-order', [at], `Rank ${at.rank} calls ${at.call}, and rank ${absent} ends without.`, REMEDY);
}
