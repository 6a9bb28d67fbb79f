// The options that `launch` and a pool have in common.
import { show, suggest } from '../../core/errors.js';
import { refuse } from './plan.js';

/**
 * What one job runs, and on what data.
 * @group Programs
 */
export interface JobOptions {
  /**
   * The path or file URL of a module, in TypeScript or JavaScript, whose default export is a function
   * `(mpi, data) => result`. It may be `async`.
   */
  readonly program: string | URL;
  /**
   * The function's second argument. Each rank gets a structured clone, as of the call. Of a typed array only its own
   * bytes are copied, unless it is marked with `transfer` or lies in a `SharedArrayBuffer`, which stays shared
   * among threads.
   */
  readonly data?: unknown;
  /** In place of `data`: a second argument for each rank, in rank order. */
  readonly dataPerRank?: readonly unknown[];
  /** Cancels the job when it is aborted, and stops its ranks wherever they are. */
  readonly signal?: AbortSignal;
}

/**
 * How many ranks to start, and on which stack. The choices outrank the environment, as flags do.
 * @group Programs
 */
export interface RankOptions {
  /**
   * The number of ranks, from 1 to 256.
   * @defaultValue one for each core
   */
  readonly ranks?: number;
  /**
   * Deals the ranks out to this many nodes on this machine, in blocks.
   * @defaultValue 1
   */
  readonly nodes?: number;
  /**
   * Gives each rank a process of its own. It needs Linux.
   * @defaultValue false
   */
  readonly processes?: boolean;
  /** The device that carries all traffic. */
  readonly device?: string;
  /** The fabric that devices run on. With any but `shm`, each node is a process. */
  readonly fabric?: string;
  /** The stack to start from: a built-in name, or a path, URL or package (not one word) that exports a whole list. */
  readonly stack?: string;
  /** Paths, URLs or packages whose default export is a plugin, a list of plugins, or a function that returns either. */
  readonly plugins?: readonly (string | URL)[];
  /** Settings by their full names, such as `smp.eagerLimit`. */
  readonly settings?: Readonly<Record<string, string | number | boolean>>;
}

export const JOB_OPTIONS = ['program', 'data', 'dataPerRank', 'signal'];
export const RANK_OPTIONS = ['ranks', 'nodes', 'processes', 'device', 'fabric', 'stack', 'plugins', 'settings'];

export function checkOptions(call: string, options: object, names: readonly string[]): void {
  if (typeof options !== 'object' || options === null) {
    refuse(`The options of ${call} are ${show(options)}.`, `Pass an object such as { ${names[0]} }.`);
  }
  const unknown = Object.keys(options).find((name) => !names.includes(name));
  if (unknown !== undefined) refuse(`${call} has no option ${show(unknown)}.`, suggest(unknown, names));
}

export function checkSignal(signal: AbortSignal | undefined): AbortSignal | undefined {
  if (signal === undefined || typeof signal?.addEventListener === 'function') return signal;
  return refuse(`The signal is ${show(signal)}.`, 'Pass the signal of an AbortController.');
}
