import type { Region } from '../memory/region.js';
import type { Steps, Team } from './algorithm.js';

/**
 * The shape of the traffic in a two-phase read or write, which is the same on all ranks.
 * @group Plugins
 */
export interface ExchangePattern {
  /** How many ranks the file has. */
  readonly ranks: number;
  /** How many nodes they lie on. */
  readonly nodes: number;
  /** How many of them aggregate. */
  readonly aggregators: number;
  /** About how many ranks an aggregator trades with in a round. */
  readonly fanIn: number;
}

/**
 * One exchange between all ranks and the aggregators. Both ends of a message know its size, and an empty one is not
 * sent. What a rank has for itself is not the kernel's to move.
 * @group Plugins
 */
export interface ExchangeRound {
  /** Whether the messages go to the aggregators, or come from them. */
  readonly inward: boolean;
  /** The ranks that aggregate, in ascending order. */
  readonly aggregators: readonly number[];
  /** This rank's message to or from each of `aggregators`. */
  readonly own: readonly Region[];
  /** On an aggregator, its message from or to each rank. Elsewhere the list is empty. */
  readonly served: readonly Region[];
}

/**
 * A way of scheduling the messages of two-phase I/O. The plugin's name, after `exchange.`, is the value of the hint
 * `tsmpi_cb_kernel` that forces it.
 * @group Plugins
 */
export interface ExchangeKernel {
  /** How well it suits a pattern. The highest is used; the built-in kernels answer from 0 to 100. */
  priority(pattern: ExchangePattern): number;
  /** Moves the messages. It runs on every rank. */
  run(team: Team, round: ExchangeRound): Steps;
}
