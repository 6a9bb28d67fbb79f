import { show } from '../errors.js';
import type { Arguments } from './arguments.js';

/**
 * Part of a packed stream. It may begin and end at any byte, also inside an element.
 * @group Programs
 */
export interface ByteRange {
  /** The first byte. @default 0 */
  readonly start?: number;
  /** Just past the last byte. Defaults to the end of the stream. */
  readonly end?: number;
}

/** Refuses options that are not an object, such as a count given in their place. */
export function checkOptions(check: Arguments, options: unknown): void {
  if (typeof options === 'object' && options !== null) return;
  check.fail(`The range is ${show(options)}.`, 'Pass an object, such as { start: 0, end: 64 }.');
}

/** The start and end of a range within a stream of `bytes`. */
export function checkRange(check: Arguments, range: ByteRange, bytes: number): [start: number, end: number] {
  checkOptions(check, range);
  const start = check.integer('start', range.start ?? 0, 0, bytes);
  return [start, check.integer('end', range.end ?? bytes, start, bytes)];
}
