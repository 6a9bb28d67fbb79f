// Runs the cases of a rank suite as tests. They share a job, as starting one costs more than running them.
import { launch, MpiError, type LaunchOptions } from 'tsmpi';
import type { Orders, RankSuite } from './rank-suite.js';
import { sharedFile } from './shared-file.js';

/**
 * One test, for any runner: `for (const { name, run } of tests) test(name, run)`.
 * @group Programs
 */
export interface Test {
  /** What it shows. */
  readonly name: string;
  /** Rejects if the test fails. The first of a suite to run takes the time of all, since they share a job. */
  readonly run: () => Promise<void>;
}

/**
 * The job that tests run in: the options of `launch`, with 3 ranks unless they say otherwise.
 * @group Programs
 */
export interface TestOptions extends Omit<LaunchOptions, 'program' | 'signal'> {
  /**
   * The milliseconds after which a case counts as hung. Its job is stopped, and the cases after it fail too.
   * @defaultValue 90,000
   */
  timeout?: number;
}

/** How a job ended: the first `passed` of its cases passed, and the next `failed` failed with `error`. */
interface Outcome {
  readonly passed: number;
  readonly failed: number;
  readonly error?: Error;
}

const LONGEST_TIMEOUT = 2 ** 31 - 1;

export async function runCases(
  program: string | URL,
  names: readonly string[],
  options: TestOptions,
): Promise<Outcome> {
  const { timeout = 90_000, ranks = 3, data, ...stack } = options;
  if (!(timeout >= 1 && timeout <= LONGEST_TIMEOUT)) {
    throw new MpiError('MPI_ERR_ARG', `The timeout is ${timeout}.`, `Give from 1 to ${LONGEST_TIMEOUT} milliseconds.`);
  }
  const orders: Orders = { names, data, reached: new Int32Array(new SharedArrayBuffer(4 * ranks)) };
  const fabric = stack.fabric ?? (process.env.TSMPI_FABRIC || 'shm');
  const file = stack.processes || fabric !== 'shm' ? sharedFile(orders) : undefined;
  const reached = (): Int32Array => file?.read(orders.reached) ?? orders.reached;

  const hung = new AbortController();
  let [begun, since] = [0, performance.now()];
  const watchdog = setInterval(() => {
    const slowest = Math.min(...reached());
    if (slowest > begun) [begun, since] = [slowest, performance.now()];
    else if (performance.now() - since > timeout) hung.abort();
  }, timeout / 10);

  try {
    await launch({ ...stack, program, ranks, signal: hung.signal, data: file ? { inFiles: file.stand } : orders });
    return { passed: names.length, failed: 0 };
  } catch (thrown) {
    const { rank, message, cause } = thrown as MpiError;
    const at = hung.signal.aborted || rank === undefined ? Math.min(...reached()) : reached()[rank];
    const place = at === 0 ? 'Before the first case' : `In "${names[at - 1]}"`;
    const problem = hung.signal.aborted ? `The job hung for ${timeout} ms, and was stopped.` : message;
    const passed = Math.max(at - 1, 0);
    // Each later case would fail to start too, or cost a timeout of its own.
    const failed = at === 0 || hung.signal.aborted ? names.length - passed : 1;
    return { passed, failed, error: new Error(`${place}: ${problem}`, { cause }) };
  } finally {
    clearInterval(watchdog);
    file?.remove();
  }
}

/** Tests that start a job when one of them first needs it. After a failure, the remaining cases get a new job. */
export function testsSharing(names: readonly string[], job: (names: readonly string[]) => Promise<Outcome>): Test[] {
  const verdicts: (Error | undefined)[] = [];
  let running: Promise<void> | undefined;
  const runRest = async (): Promise<void> => {
    const { passed, failed, error } = await job(names.slice(verdicts.length));
    verdicts.push(...new Array(passed).fill(undefined), ...new Array(failed).fill(error));
    running = undefined;
  };
  return names.map((name, index) => ({
    name,
    async run() {
      while (verdicts.length <= index) await (running ??= runRest());
      if (verdicts[index]) throw verdicts[index];
    },
  }));
}

/**
 * Makes a test of each case of a module, to run on real ranks.
 * @example
 * ```ts
 * import cases from './sum.ranks.js';
 *
 * const tests = rankTests(new URL('./sum.ranks.js', import.meta.url), cases, { ranks: 4 });
 * for (const { name, run } of tests) test(name, run, 120_000);
 * ```
 * @param program - The module, which each rank loads.
 * @param suite - Its default export, from {@link rankSuite}.
 * @group Programs
 */
export function rankTests(program: string | URL, suite: RankSuite, options: TestOptions = {}): Test[] {
  if (!Array.isArray(suite?.names)) {
    throw new MpiError('MPI_ERR_ARG', `The suite is ${MpiError.show(suite)}.`, 'Pass what rankSuite returns.');
  }
  return testsSharing(suite.names, (names) => runCases(program, names, options));
}
