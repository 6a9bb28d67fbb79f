import { type KernelRow, type ProgramRow, ranksOf, type Row, type Side, sidesOf } from '../row.js';
import { run } from './command.js';
import { Results } from './results.js';
import { application, type Runner } from './sides.js';

/** Each rank compiles its own code, so more ranks on the same cores need longer. */
const WARM_UP_SECONDS_PER_RANK = 0.25;
const SAMPLE_SECONDS = 0.02;
const SAMPLES = 3;

/** Kernel rows of one group share a job if they start it in the same way. A program has its own. */
function intoJobs(rows: readonly Row[]): Row[][] {
  const jobs = new Map<string, Row[]>();
  for (const row of rows) {
    const key = 'program' in row ? row.name : JSON.stringify([row.group, ranksOf(row), row.flags]);
    jobs.set(key, [...(jobs.get(key) ?? []), row]);
  }
  return [...jobs.values()];
}

async function runKernels(rows: KernelRow[], side: Side, runner: Runner, results: Results): Promise<void> {
  const names = rows.map((row) => (side === 'tsmpi' ? row.name : row.peerKernel));
  const { warmUpSeconds = WARM_UP_SECONDS_PER_RANK * ranksOf(rows[0]) } = rows[0];
  const args = [warmUpSeconds, SAMPLE_SECONDS, SAMPLES, ...names].map(String);
  const { output, failure } = await run(runner.job(ranksOf(rows[0]), rows[0].flags?.[side] ?? [], 'rank', args));
  const lines = output.split('\n').filter((line) => line.startsWith('samples '));

  if (failure || lines.length !== rows.length) {
    if (rows.length === 1) return results.fail(rows[0], side, failure ?? 'it printed no samples');
    // The last row printed may be the one whose check failed on another rank, so each row gets a job of its own.
    const failuresBefore = results.failures.size;
    for (const row of rows) await runKernels([row], side, runner, results);
    if (results.failures.size > failuresBefore) return;
    for (const row of rows) results.fail(row, side, `only in a job with the other rows: ${failure}`);
    return;
  }
  rows.forEach((row, index) => {
    const stepTimes = lines[index].split(' ').slice(1);
    const operationTimes = stepTimes.map((seconds) => Number(seconds) / (row.operations ?? 1));
    results.add(row, side, operationTimes);
  });
}

async function runProgram(row: ProgramRow, side: Side, runner: Runner, results: Results): Promise<void> {
  const { program, args = [], folder, flags } = row;
  const command = row.isApplication
    ? application(program, args)
    : runner.job(ranksOf(row), flags?.[side] ?? [], program, args, folder);
  const { output, seconds, failure } = await run(command);
  if (failure) return results.fail(row, side, failure);
  try {
    results.add(row, side, [row.read(output, seconds)]);
  } catch (error) {
    results.fail(row, side, (error as Error).message);
  }
}

/** Memory does not drift as times do, so one round of it is enough. */
const isDue = (row: Row, round: number): boolean => round === 0 || !('unit' in row && row.unit === 'bytes');

/** The sides take turns at each job, and each round another goes first, so that drift falls on all of them alike. */
export async function measure(
  rows: readonly Row[],
  runners: Map<Side, Runner>,
  { rounds, stopAtFailure }: { rounds: number; stopAtFailure: boolean },
): Promise<Results> {
  const results = new Results();
  for (let round = 0; round < rounds; round++) {
    console.error(`Round ${round + 1} of ${rounds}`);
    for (const job of intoJobs(rows.filter((row) => isDue(row, round)))) {
      const turns = [...runners].filter(([side]) => job.some((row) => sidesOf(row).includes(side)));
      turns.push(...turns.splice(0, round % turns.length));
      for (const [side, runner] of turns) {
        const due = job.filter((row) => sidesOf(row).includes(side) && !results.failed(row.name, side));
        if (due.length === 0) continue;
        if ('program' in due[0]) await runProgram(due[0], side, runner, results);
        else await runKernels(due as KernelRow[], side, runner, results);
        if (stopAtFailure && results.failures.size > 0) return results;
      }
    }
  }
  return results;
}
