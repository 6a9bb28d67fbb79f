// The ranks' side of a multi-rank test. runner.ts is the other.
import type { Communicator, Mpi } from 'tsmpi';
import { mapShared } from './shared-file.js';

/**
 * Cases by name. Each runs on every rank, gets a communicator of its own, and fails by throwing on any rank.
 * @typeParam Data - The option `data` of {@link rankTests}.
 * @group Programs
 */
export type RankCases<Data = unknown> = Record<string, (comm: Communicator, mpi: Mpi, data: Data) => unknown>;

/**
 * A program that runs cases, as {@link rankSuite} makes it.
 * @group Programs
 */
export interface RankSuite {
  /** The names of its cases, in order. */
  readonly names: readonly string[];
}

/** What the runner tells a job. */
export interface Orders {
  readonly names: readonly string[];
  /** How many of those cases each rank has begun. */
  readonly reached: Int32Array;
  readonly data: unknown;
}

/**
 * Makes the default export of a module of multi-rank cases, for {@link rankTests} to run.
 * @example
 * ```ts
 * export default rankSuite({
 *   'every rank is counted': (comm) => assert.equal(comm.allreduceValue(1, Op.SUM), comm.size),
 * });
 * ```
 * @group Programs
 */
export function rankSuite<Data>(cases: RankCases<Data>): RankSuite {
  const run = async (mpi: Mpi, orders: Orders | { inFiles: unknown }): Promise<void> => {
    const { names, reached, data } = 'inFiles' in orders ? (mapShared(orders.inFiles) as Orders) : orders;
    for (const [index, name] of names.entries()) {
      Atomics.store(reached, mpi.world.rank, index + 1);
      const comm = mpi.world.dup();
      await cases[name](comm, mpi, data as Data);
      comm.free();
    }
  };
  return Object.assign(run, { names: Object.keys(cases) });
}
