import { checkOptions, checkSignal, JOB_OPTIONS, RANK_OPTIONS } from './job/options.js';
import type { JobOptions, RankOptions } from './job/options.js';
import { locateProgram, planJob } from './job/plan.js';
import { runTraced } from './job/traced.js';

/**
 * What {@link launch} runs, and on which ranks.
 * @group Programs
 */
export interface LaunchOptions extends JobOptions, RankOptions {
  /**
   * Looks for errors in the use of MPI, as `--check` does. One fails the job.
   * @defaultValue false
   */
  readonly check?: boolean;
  /** The path of a trace to write, also if the job fails. It is complete when the promise settles. */
  readonly trace?: string;
}

/**
 * Runs a job from an ordinary program. Each rank is a worker thread that calls `init()` and then the default export
 * of `program`. The caller's event loop stays free, and jobs may overlap. For many short jobs, use
 * {@link createPool}.
 *
 * @example
 * ```ts
 * const sums = await launch<number>({ ranks: 4, program: new URL('./sum.ts', import.meta.url), data: 1e6 });
 * ```
 * @returns What each rank returned, in rank order, as structured clones whose typed arrays were moved.
 * @throws An {@link MpiError} if a rank fails or `signal` aborts. It names the rank, and its `cause` is what the rank
 * threw, or the signal's reason.
 * @group Programs
 */
export async function launch<Result = unknown>(options: LaunchOptions): Promise<Result[]> {
  checkOptions('launch', options, [...JOB_OPTIONS, ...RANK_OPTIONS, 'check', 'trace']);
  const { data, dataPerRank, trace } = options;
  const signal = checkSignal(options.signal);
  const task = { kind: 'call', program: locateProgram(options.program), data, dataPerRank } as const;
  const { results, failure } = await runTraced({ ...planJob(options), task, signal, trace });
  if (failure) throw failure.error;
  return Array.from(results) as Result[];
}
