// A ready send needs its receive to be posted. The program must make sure of that: it is not enough that it was so.
import type { Finding } from '../../common/finding.js';
import { follows, mayFollow } from '../analysis/moment.js';
import type { Receive, Send } from '../analysis/pairing.js';
import { error } from './verdict.js';

export function earlyReadySend(send: Send, receive: Receive): Finding | undefined {
  const [started, posted] = [send.moment!, receive.moment!];
  if (send.entry.mode !== 'ready' || follows(started, posted) || mayFollow(started, posted)) return undefined;
  const problem = `Rank ${started.rank} makes a ready send, and nothing ensures that rank ${posted.rank} has posted the receive.`;
  const remedy = 'Post it before a barrier or a message that the sender waits for, or use send.';
  return error('ready-send', [send.entry.at, receive.entry.at], problem, remedy);
}
