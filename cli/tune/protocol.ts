// What `tsmpi tune` asks of its ranks, and what they answer.
import type { CollectiveOperation } from '../../core/contracts/algorithm.js';
import type { TeamShape } from '../../core/selection/fit.js';

export interface Assignment {
  /** Each operation, with the sizes to measure it at, in ascending order. */
  readonly work: readonly { readonly operation: CollectiveOperation; readonly sizes: readonly number[] }[];
  readonly seconds: number;
  /** A file that gains a byte for each size that is done with. */
  readonly tally: string;
}

export interface Timing {
  readonly algorithm: string;
  readonly blockingOnly: boolean;
  /** The seconds of one call at each size. It ends early if the time ran out. */
  readonly seconds: readonly number[];
}

export interface Measurement {
  readonly operation: CollectiveOperation;
  readonly team: TeamShape;
  readonly sizes: readonly number[];
  readonly timings: readonly Timing[];
}
