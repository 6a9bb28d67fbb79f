import type { Operation } from './algorithm.js';

/**
 * One row of a selection table. The first row that fits a call, and whose algorithm can serve it, decides.
 * @group Stacks
 */
export interface SelectionRule {
  /** The operation that the row is for. */
  readonly operation: Operation;
  /** The name of the algorithm to use. */
  readonly algorithm: string;
  /** Fits calls of up to this many bytes from each rank. */
  readonly maxBytes?: number;
  /** Fits communicators of up to this many ranks. */
  readonly maxRanks?: number;
}
