import { ANY_SOURCE, ANY_TAG, UNDEFINED } from '../constants.js';
import type { Datatype } from '../datatypes/datatype.js';

/**
 * What a receive or a probe found.
 * @group Programs
 */
export interface Status {
  /** The sender's rank in the communicator. */
  readonly source: number;
  /** The message's tag. */
  readonly tag: number;
  /** How many items of the buffer's type came, or `UNDEFINED` if that is not a whole number. */
  readonly count: number;
  /** How many bytes came. */
  readonly bytes: number;
  /** Present if the operation was cancelled. */
  readonly cancelled?: true;
}

/** The status of an operation that received nothing. */
export const EMPTY_STATUS: Status = Object.freeze({ source: ANY_SOURCE, tag: ANY_TAG, count: 0, bytes: 0 });

export const CANCELLED_STATUS: Status = Object.freeze({ ...EMPTY_STATUS, cancelled: true });

export function statusOf(source: number, tag: number, bytes: number, type: Datatype): Status {
  const items = bytes === 0 ? 0 : bytes / type.size;
  return { source, tag, count: Number.isInteger(items) ? items : UNDEFINED, bytes };
}
