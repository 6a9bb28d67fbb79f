// What an operation sends must stay as it is until the program has learnt that it is complete.
import type { Region } from '../../../../core/index.js';
import type { Finding } from '../../common/finding.js';
import type { BufferUse } from './buffer-overlap.js';
import { error } from './verdict.js';

/** Only this much of a buffer is copied. */
const MOST_BYTES = 64 * 2 ** 20;

export function sampleOf(region: Region): Buffer {
  const copy = region.slice(0, Math.min(region.bytes, MOST_BYTES)).snapshot();
  return Buffer.from(copy.data.buffer, copy.data.byteOffset, copy.bytes);
}

export function changedBuffer({ region, at }: BufferUse, before: Buffer): Finding | undefined {
  // An array that was transferred or shrunk has nothing left to compare.
  const after = region.data.byteLength === 0 ? before : sampleOf(region);
  if (after.equals(before)) return undefined;
  const byte = before.findIndex((value, index) => value !== after[index]);
  const problem = `Rank ${at.rank} changed byte ${byte} of what ${at.call} sends, while that was in progress.`;
  return error(
    'buffer-changed',
    [at],
    problem,
    'Wait for the operation, or flush the window, before reusing its buffer.',
  );
}
