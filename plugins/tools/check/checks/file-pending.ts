// A rank must have waited for its nonblocking operations on a file before it closes, syncs or changes it.
import type { Finding, FindingPlace } from '../../common/finding.js';
import { error } from './verdict.js';

export function pendingOnFile(at: FindingPlace, [pending]: readonly FindingPlace[]): Finding | undefined {
  if (pending === undefined) return undefined;
  const problem = `Rank ${at.rank} calls ${at.call} before it has waited for its ${pending.call} on that file.`;
  return error('file-pending', [at, pending], problem, 'Wait for the request first.');
}
