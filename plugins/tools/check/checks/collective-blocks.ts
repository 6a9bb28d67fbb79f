// In a collective call, what one rank sends to another must be exactly what that one expects, in size and in type.
import type { Finding } from '../../common/finding.js';
import type { CollectiveEntry } from '../entries.js';
import { differentTypes } from './type-mismatch.js';
import { error } from './verdict.js';

function differentBlock(from: CollectiveEntry, to: CollectiveEntry): Finding | undefined {
  const sent = from.particulars.sends!.all ?? from.particulars.sends!.each![to.at.rank];
  const expected = to.particulars.receives!.all ?? to.particulars.receives!.each![from.at.rank];
  if (sent === undefined || expected === undefined) return undefined;
  const mismatch = differentTypes(sent, from.at, expected, to.at);
  if (mismatch !== undefined || sent.bytes === expected.bytes) return mismatch;
  const problem = `In ${to.at.call}, rank ${from.at.rank} gives ${sent.bytes} bytes where rank ${to.at.rank} expects ${expected.bytes}.`;
  return error('collective-size', [to.at, from.at], problem, 'Make the counts of all ranks agree.');
}

export function differentBlocks(entries: readonly CollectiveEntry[]): Finding | undefined {
  const uniform = entries.every(({ particulars: { sends, receives } }) => !sends?.each && !receives?.each);
  for (const side of new Set(entries.map((entry) => entry.particulars.side))) {
    const senders = entries.filter((entry) => entry.particulars.sends && entry.particulars.side === side);
    const receivers = entries.filter(
      (entry) => entry.particulars.receives && (side === undefined || entry.particulars.side !== side),
    );
    for (const from of senders) {
      // Where all blocks are alike, it is enough that the first of each kind agrees with all of the other.
      for (const to of uniform && from !== senders[0] ? receivers.slice(0, 1) : receivers) {
        const finding = differentBlock(from, to);
        if (finding !== undefined) return finding;
      }
    }
  }
  return undefined;
}
