// A message must have the elements that its receive expects, and no more than fit.
import type { Finding, FindingPlace } from '../../common/finding.js';
import type { RecvEntry, SendEntry } from '../entries.js';
import { firstDifference, type Signature } from '../signature.js';
import { error } from './verdict.js';

export function differentTypes(
  sent: Signature,
  from: FindingPlace,
  taken: Signature,
  to: FindingPlace,
): Finding | undefined {
  const difference = firstDifference(sent, taken);
  if (difference === undefined) return undefined;
  const { byte, a, b } = difference;
  const problem = `Rank ${from.rank} sends ${a} where rank ${to.rank} expects ${b}${byte ? `, at byte ${byte}` : ''}.`;
  const remedy = 'Use the same element types on both sides, or a Uint8Array on one if you mean raw bytes.';
  return error('type-mismatch', [to, from], problem, remedy);
}

export function mismatchedMessage(send: SendEntry, receive: RecvEntry): Finding | undefined {
  const [sent, room] = [send.signature, receive.signature];
  if (sent === undefined || room === undefined) return undefined;
  const mismatch = differentTypes(sent, send.at, room, receive.at);
  if (mismatch !== undefined || (sent.bytes ?? 0) <= (room.bytes ?? Infinity)) return mismatch;
  const problem = `Rank ${send.at.rank} sends ${sent.bytes} bytes, and rank ${receive.at.rank} has room for ${room.bytes}.`;
  return error('truncation', [receive.at, send.at], problem, 'Use a larger buffer; probe tells the size of a message.');
}
