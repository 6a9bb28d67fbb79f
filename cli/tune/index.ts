// `tsmpi tune`: measures the collective algorithms on this machine, and writes a selection table.
import { availableParallelism, cpus } from 'node:os';
import { OPERATIONS } from '../../core/collectives/settings.js';
import { formatTableFile } from '../../core/selection/table-file.js';
import { MAX_THREAD_RANKS } from '../../plugins/launchers/threads/ticket.js';
import { interruption } from '../common/interrupt.js';
import { requestOf } from '../common/stack-flags.js';
import { distFile } from '../dist.js';
import { runJob } from '../job/job.js';
import { planJob, refuse, type JobPlan } from '../job/plan.js';
import type { TuneFlags } from './flags.js';
import { prepareOutput } from './output.js';
import { Progress } from './progress.js';
import type { Assignment, Measurement } from './protocol.js';
import { rulesOf, sizesOf } from './rules.js';

function defaultRankCounts(nodes: number): number[] {
  const least = Math.max(nodes, 2);
  const most = Math.max(least, Math.min(availableParallelism(), MAX_THREAD_RANKS));
  const counts = [];
  for (let ranks = least; ranks < most; ranks *= 2) counts.push(ranks);
  return [...counts, most];
}

async function measure(plans: readonly JobPlan[], flags: TuneFlags, signal: AbortSignal): Promise<Measurement[]> {
  const { operations = OPERATIONS, maxBytes } = flags;
  const workOf = ({ ranks }: JobPlan): Assignment['work'] =>
    operations.map((operation) => ({ operation, sizes: sizesOf(operation, ranks, maxBytes) }));
  const progress = new Progress(
    plans.flatMap((plan) =>
      workOf(plan).flatMap(({ operation, sizes }) => sizes.map(() => `${operation} on ${plan.ranks} ranks`)),
    ),
  );
  const measurements: Measurement[] = [];
  try {
    for (const plan of plans) {
      const data: Assignment = { work: workOf(plan), seconds: flags.seconds / plans.length, tally: progress.tally };
      const task = { kind: 'call', program: distFile('tune-rank.js').href, data } as const;
      const { results, failure } = await runJob({ ...plan, task, signal });
      if (signal.aborted) break;
      if (failure) throw failure.error;
      measurements.push(...(results[0] as Measurement[]));
    }
  } finally {
    progress.stop();
  }
  return measurements;
}

export async function tune(flags: TuneFlags): Promise<void> {
  const { output, nodes, processes } = flags;
  const counts = flags.ranks?.toSorted((a, b) => a - b) ?? defaultRankCounts(nodes ?? 1);
  if (counts[0] < 2) refuse('There is nothing to measure on fewer than 2 ranks.', 'Give counts from 2.');
  const plans = counts.map((ranks) => planJob({ ...requestOf(flags), ranks, nodes, processes }));
  const write = prepareOutput(output);

  const signal = interruption();
  const measurements = await measure(plans, flags, signal);
  if (signal.aborted) {
    console.error(`tsmpi: Interrupted, so ${output} is left as it was.`);
    process.exit(128 + signal.reason);
  }

  const below = (ranks: number): number => counts[counts.indexOf(ranks) - 1] ?? 1;
  const rules = measurements.flatMap((measurement) => rulesOf(measurement, below(measurement.team.size) + 1));
  const cutShort = measurements.filter(({ sizes, timings }) => timings[1]?.seconds.length < sizes.length);
  if (rules.length === 0 && cutShort.length > 0) refuse('The time ran out before any result.', 'Raise --seconds.');
  for (const { operation, team } of cutShort)
    console.error(`The time ran out for ${operation} on ${team.size} ranks. Raise --seconds to measure all its sizes.`);

  const machine = `${availableParallelism()} cores of ${cpus()[0]?.model.trim() ?? 'an unknown processor'}`;
  write(formatTableFile(`Measured by tsmpi tune on ${machine}, with Node ${process.versions.node}`, rules));
  console.log(
    `Wrote ${rules.length} row${rules.length === 1 ? '' : 's'} to ${output}. To use them, set collectives.tableFile to that path.`,
  );
}
