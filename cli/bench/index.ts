// `tsmpi bench`: times messages and collectives, and checks MPI-IO's performance rules on a file system.
import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join, resolve } from 'node:path';
import { MAX_THREAD_RANKS } from '../../plugins/launchers/threads/ticket.js';
import { interruption } from '../common/interrupt.js';
import { requestOf } from '../common/stack-flags.js';
import { distFile } from '../dist.js';
import { runJob } from '../job/job.js';
import { planJob, refuse } from '../job/plan.js';
import type { BenchFlags } from './flags.js';
import type { Assignment, Report } from './protocol.js';
import { formatReport } from './report.js';

function makeScratch(folder: string): string {
  try {
    return mkdtempSync(join(resolve(folder), 'tsmpi-bench-'));
  } catch (error) {
    const problem = `Nothing can be made in ${resolve(folder)}: ${(error as NodeJS.ErrnoException).code}.`;
    return refuse(problem, 'Give --folder one that you may write to.');
  }
}

export async function bench(flags: BenchFlags): Promise<void> {
  const { nodes, processes, only, seconds } = flags;
  const { ranks = Math.min(Math.max(2, nodes ?? 1, availableParallelism()), MAX_THREAD_RANKS) } = flags;
  const plan = planJob({ ...requestOf(flags), ranks, nodes, processes });
  if (ranks < 2 && only !== 'files') refuse('Messages need 2 ranks or more.', 'Raise -n, or add --only files.');

  const signal = interruption();
  const scratch = only === 'messages' ? undefined : makeScratch(flags.folder);
  const data: Assignment = { messages: only !== 'files', scratch, seconds };
  const task = { kind: 'call', program: distFile('bench-rank.js').href, data } as const;
  if (process.stderr.isTTY) console.error(`Measuring, for about ${only ? seconds : 2 * seconds} s.`);
  const { results, failure } = await runJob({ ...plan, task, signal }).finally(() => {
    if (scratch) rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
  });
  if (signal.aborted) process.exit(128 + signal.reason);
  if (failure) throw failure.error;
  const report = results[0] as Report;
  console.log(flags.json ? JSON.stringify(report, undefined, 2) : formatReport(report));
}
