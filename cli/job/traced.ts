// Runs a job, and merges its trace from outside, which works however the ranks end.
import { resolve } from 'node:path';
import type { LaunchChoices } from '../../core/contracts/launcher.js';
import { show } from '../../core/errors.js';
import { variableOf } from '../../core/settings/resolve.js';
import { assembleAsync } from '../../plugins/tools/trace/assemble.js';
import { hasParts, makeWayFor, partsOf, removeParts } from '../../plugins/tools/trace/parts.js';
import { STOP_MS } from './crew.js';
import { interrupted } from './failure.js';
import { runJob, type Job, type Outcome } from './job.js';
import { refuse } from './plan.js';

const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

interface TracedJob extends Job {
  trace?: string;
  /** Lets a signal end this process only once its children are gone and the trace is written. A second one does at once. */
  catchesSignals?: boolean;
}

export function tracePath(given: unknown): string {
  if (typeof given === 'string' && given !== '') return resolve(given);
  return refuse(`The trace file is ${show(given)}.`, 'Give a path such as trace.json.');
}

export function withSettings(choices: LaunchChoices, settings: LaunchChoices['settings']): LaunchChoices {
  return { ...choices, settings: { ...choices.settings, ...settings } };
}

async function merge(file: string, outcome: Outcome, signal: string | undefined): Promise<Outcome> {
  // A job that never reached the end of init has recorded nothing.
  if (!hasParts(file)) return (removeParts(file), outcome);
  const text = signal === undefined ? outcome.failure?.report : `The job was stopped by ${signal}.`;
  try {
    await assembleAsync(file, text === undefined ? undefined : { text, date: Date.now() });
    removeParts(file);
    return outcome;
  } catch (error) {
    const problem = `Could not write the trace: ${(error as Error).message}.`;
    const failure = interrupted(problem, `"tsmpi report" merges what is left in ${partsOf(file)}.`, error);
    if (outcome.failure === undefined) return { ...outcome, failure };
    return { ...outcome, failure: { ...outcome.failure, report: `${outcome.failure.report}\n${failure.report}` } };
  }
}

/** Has a signal stop the job in good order, and then end this process. */
async function deferringSignals(run: (signal: AbortSignal) => Promise<Outcome>): Promise<Outcome> {
  const stop = new AbortController();
  const release = (): void => STOP_SIGNALS.forEach((name) => process.off(name, onSignal));
  const onSignal = (name: NodeJS.Signals): void => (release(), stop.abort(name));
  for (const name of STOP_SIGNALS) process.on(name, onSignal);
  const outcome = await run(stop.signal).finally(release);
  if (stop.signal.aborted) process.kill(process.pid, stop.signal.reason);
  return outcome;
}

export async function runTraced(job: TracedJob): Promise<Outcome> {
  const given =
    job.trace ?? ((job.choices.settings?.['trace.file'] ?? process.env[variableOf('trace.file')]) || undefined);
  if (given === undefined) {
    if (!job.catchesSignals || !(job.processes || job.networked)) return runJob(job);
    return deferringSignals((signal) => {
      // Output that nobody reads must not keep the command alive.
      signal.onabort = () => void setTimeout(() => process.kill(process.pid, signal.reason), 2 * STOP_MS);
      return runJob({ ...job, signal });
    });
  }
  const file = tracePath(given);
  makeWayFor(file);
  const choices = withSettings(job.choices, { 'trace.file': file, 'trace.merge': false });
  if (!job.catchesSignals) return merge(file, await runJob({ ...job, choices }), undefined);
  return deferringSignals(async (signal) => merge(file, await runJob({ ...job, choices, signal }), signal.reason));
}
