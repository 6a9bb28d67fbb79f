import type { CollectiveOperation } from './algorithm.js';
import type { Plugin } from './plugin.js';

/**
 * One row of a selection table. The first row that fits a call, and whose algorithm can serve it, decides. A row fits
 * if all its conditions hold.
 *
 * The bytes of a call are those of the whole vector in a broadcast or reduction, and otherwise of one block: the mean
 * block for `allgatherv`, and 0 for `barrier`, `gatherv`, `scatterv` and `alltoallv`, where no size is known to all.
 * @group Stacks
 */
export interface SelectionRule {
  /** The operation that the row is for. */
  readonly operation: CollectiveOperation;
  /** The name of the algorithm to use. */
  readonly algorithm: string;
  /** Fits calls of at least this many bytes. */
  readonly minBytes?: number;
  /** Fits calls of up to this many bytes. */
  readonly maxBytes?: number;
  /** Fits calls whose bytes, multiplied by the number of ranks, are at most this. */
  readonly maxBytesTimesRanks?: number;
  /** Fits calls whose bytes, divided by the number of ranks, are at most this. */
  readonly maxBytesOverRanks?: number;
  /** Fits communicators of at least this many ranks. */
  readonly minRanks?: number;
  /** Fits communicators of up to this many ranks. */
  readonly maxRanks?: number;
  /** Fits communicators whose size is, or is not, a power of two. */
  readonly powerOfTwo?: boolean;
  /** Fits communicators on one node, on several nodes with one rank each, or on several of which some have more. */
  readonly placement?: 'one-node' | 'rank-per-node' | 'multi-rank-nodes';
  /** Fits jobs in which some host has, or no host has, more ranks than cores. */
  readonly oversubscribed?: boolean;
  /**
   * Passes the row over if the stack has no such algorithm, which is otherwise an error.
   * @default false
   */
  readonly optional?: boolean;
}

/**
 * Makes a plugin of a selection table. Calls that none of its rows fits go on to the tables before it in the stack.
 * @example
 * ```ts
 * const mine = defineTable('mine', [{ operation: 'allreduce', algorithm: 'ring', minBytes: 65536 }]);
 * await init({ plugins: [mine] });
 * ```
 * @group Stacks
 */
export function defineTable(name: string, rules: readonly SelectionRule[]): Plugin {
  return { kind: 'selection', name, description: 'Selects collective algorithms', create: () => rules };
}
