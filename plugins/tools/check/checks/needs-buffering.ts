// MPI may make any standard send wait for its receive. A program that would then deadlock works only by luck of size.
import { ANY_SOURCE } from '../../../../core/index.js';
import type { Finding } from '../../common/finding.js';
import type { Wait } from '../analysis/replay.js';
import { warning } from './verdict.js';

/** Whether the rank would have had to wait for just this operation, and with just this partner, in any run of `size` ranks. */
function isForced({ operation, blocking }: Wait, size: number): boolean {
  return blocking && !(operation.kind === 'recv' && operation.entry.peer === ANY_SOURCE && size > 2);
}

export function needsBuffering(cycle: readonly Wait[], size: number): Finding | undefined {
  const first = cycle.findIndex(({ operation }) => operation.kind === 'send' && operation.entry.mode === 'standard');
  if (first < 0 || !cycle.every((wait) => isForced(wait, size))) return undefined;
  const places = [...cycle.slice(first), ...cycle.slice(0, first)].map(({ operation }) => operation.entry.at);
  const ranks = [...places, places[0]].map(({ rank }) => `rank ${rank}`).join(' -> ');
  const problem = `The program works only because a send is buffered. With a longer message it would deadlock: ${ranks}.`;
  return warning('needs-buffering', places, problem, 'Post the receive first, or use sendrecv, isend or bsend.');
}
