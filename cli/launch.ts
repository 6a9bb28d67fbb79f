import { show, suggest } from '../core/errors.js';
import { locateProgram, planJob, refuse } from './job/plan.js';
import { runTraced } from './job/traced.js';

/**
 * What {@link launch} runs, and on which stack. The choices outrank the environment, as flags do.
 * @group Programs
 */
export interface LaunchOptions {
  /**
   * The path or file URL of a module, in TypeScript or JavaScript, whose default export is a function
   * `(mpi, data) => result`. It may be `async`.
   */
  program: string | URL;
  /**
   * The number of ranks, from 1 to 256.
   * @defaultValue one for each core
   */
  ranks?: number;
  /**
   * The function's second argument. Each rank gets a structured clone. A `SharedArrayBuffer` stays shared among
   * threads, and is refused in a job of processes.
   */
  data?: unknown;
  /** Stops all ranks when it is aborted. */
  signal?: AbortSignal;
  /**
   * Deals the ranks out to this many nodes on this machine, in blocks.
   * @defaultValue 1
   */
  nodes?: number;
  /**
   * Gives each rank a process of its own. It needs Linux.
   * @defaultValue false
   */
  processes?: boolean;
  /**
   * Looks for errors in the use of MPI, as `--check` does. One fails the job.
   * @defaultValue false
   */
  check?: boolean;
  /** The device that carries all traffic. */
  device?: string;
  /** The fabric that devices run on. With any but `shm`, each node is a process. */
  fabric?: string;
  /** The stack to start from: a built-in name, or a path, URL or package (not one word) that exports a whole list. */
  stack?: string;
  /** Paths, URLs or packages whose default export is a plugin, a list of plugins, or a function that returns either. */
  plugins?: readonly (string | URL)[];
  /** Settings by their full names, such as `smp.eagerLimit`. */
  settings?: Readonly<Record<string, string | number | boolean>>;
  /** The path of a trace to write, also if the job fails. It is complete when the promise settles. */
  trace?: string;
}

const OPTION_NAMES = 'program ranks data signal nodes processes check device fabric stack plugins settings trace'.split(
  ' ',
);

/**
 * Runs a job from an ordinary program. Each rank is a worker thread that calls `init()` and then the default export
 * of `program`. The caller's event loop stays free, and jobs may overlap.
 *
 * @example
 * ```ts
 * const sums = await launch<number>({ ranks: 4, program: new URL('./sum.ts', import.meta.url), data: 1e6 });
 * ```
 * @returns What each rank returned, in rank order, as structured clones.
 * @throws An {@link MpiError} if a rank fails or `signal` aborts. It names the rank, and its `cause` is what the rank
 * threw, or the signal's reason.
 * @group Programs
 */
export async function launch<Result = unknown>(options: LaunchOptions): Promise<Result[]> {
  if (typeof options !== 'object' || options === null) {
    refuse(`The options of launch are ${show(options)}.`, 'Pass an object such as { ranks, program }.');
  }
  const unknown = Object.keys(options).find((name) => !OPTION_NAMES.includes(name));
  if (unknown !== undefined) refuse(`launch has no option ${show(unknown)}.`, suggest(unknown, OPTION_NAMES));
  const { data, signal } = options;
  if (signal !== undefined && typeof signal?.addEventListener !== 'function') {
    refuse(`The signal is ${show(signal)}.`, 'Pass the signal of an AbortController.');
  }
  const task = { kind: 'call', program: locateProgram(options.program), data } as const;
  const plan = planJob(options);
  const { results, failure } = await runTraced({ ...plan, task, signal, trace: options.trace });
  if (failure) throw failure.error;
  return Array.from(results) as Result[];
}
