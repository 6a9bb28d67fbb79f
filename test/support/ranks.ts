import { launch } from 'tsmpi';
import { rankTests } from 'tsmpi/testing';

const JOB_TIMEOUT = 90_000;

/** Launches a job that is stopped if it hangs. */
export function job(program, options) {
  return launch({ program, signal: AbortSignal.timeout(JOB_TIMEOUT), ...options });
}

/** Makes Jest tests of those that `tsmpi/testing` gives. */
export function describeTests(title, tests) {
  describe(title, () => {
    for (const { name, run } of tests) test(name, run, 2 * JOB_TIMEOUT);
  });
}

/** Turns each case of a file made with `suite` into a Jest test. */
export async function describeRanks(title, program, options) {
  describeTests(title, rankTests(program, (await import(program.href)).default, options));
}
