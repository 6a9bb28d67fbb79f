// None of these is -1, so that a neighbour's rank computed one too low is an error and not a wildcard.

/**
 * Receives a message whatever its tag.
 * @group Programs
 */
export const ANY_TAG: number = -101;

/**
 * Receives a message from any rank.
 * @group Programs
 */
export const ANY_SOURCE: number = -102;

/**
 * A rank that is not there: sending to it or receiving from it succeeds at once and moves nothing.
 * @group Programs
 */
export const PROC_NULL: number = -103;

/**
 * Stands for a rank, colour, index or count that has no value.
 * @group Programs
 */
export const UNDEFINED: number = -104;

/**
 * What the root of a collective on an intercommunicator passes as the root. The rest of its group pass `PROC_NULL`.
 * @group Programs
 */
export const ROOT: number = -105;

/**
 * The largest tag.
 * @group Programs
 */
export const TAG_UB: number = 2 ** 31 - 1;

/** In a collective context, the tags from here on are the library's own: finalize, windows, tools. */
export const FIRST_LIBRARY_TAG = 3 * 2 ** 29;

/**
 * Given in place of a collective's send buffer, takes this rank's contribution from its receive buffer.
 * @group Programs
 */
export const IN_PLACE: unique symbol = Symbol('IN_PLACE');
