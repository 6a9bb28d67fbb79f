import { launch } from 'tsmpi';
import { sharedFile } from './shared-file.js';

const JOB_TIMEOUT = 90_000;

/** Launches a job that is stopped if it hangs. */
export function job(program, options) {
  return launch({ program, signal: AbortSignal.timeout(JOB_TIMEOUT), ...options });
}

/**
 * Turns each case of a file made with `suite` into a Jest test. The cases share one job, as starting it costs more
 * than running them; after a failure, the rest get a new one. `options` are those of `launch`.
 */
export async function describeRanks(title, program, { data, ...options }) {
  const { names } = (await import(program.href)).default;
  const failures = new Map();
  const runAll = async () => {
    for (let left = names; left.length > 0;) {
      const shared = { reached: new Int32Array(new SharedArrayBuffer(4 * options.ranks)), data };
      const file = options.processes || (options.fabric ?? 'shm') !== 'shm' ? sharedFile(shared) : undefined;
      try {
        return await job(program, { ...options, data: { names: left, ...(file?.stand ?? shared) } });
      } catch (error) {
        const reached = file?.read(shared.reached) ?? shared.reached;
        const failed = error.rank === undefined ? Math.min(...reached) : reached[error.rank];
        // A hang would cost each later case a timeout of its own.
        const lost = error.cause?.name === 'TimeoutError' ? left.slice(failed) : [left[failed]];
        for (const name of lost)
          failures.set(name, new Error(`In "${left[failed]}": ${error.message}`, { cause: error.cause }));
        left = left.slice(failed + lost.length);
      } finally {
        file?.remove();
      }
    }
  };
  describe(title, () => {
    beforeAll(runAll, 2 * JOB_TIMEOUT);
    test.each(names)('%s', (name) => {
      if (failures.has(name)) throw failures.get(name);
    });
  });
}
