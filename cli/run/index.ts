import { findLaunch, requirePmi } from '../../plugins/launchers/pmi/launch.js';
import { locateProgram, planJob } from '../job/plan.js';
import { runTraced } from '../job/traced.js';
import { stackRequestOf, type RunFlags } from './flags.js';
import { takeMark } from './hydra-mark.js';

/** Runs a program as a job, and ends this process with the job's exit code. Under a launcher, it is one rank. */
export async function run(program: string | URL, args: readonly string[], flags: RunFlags): Promise<void> {
  const launch = findLaunch(flags.set?.['pmi.off']);
  if (flags.bind) flags = { ...flags, set: { ...flags.set, 'placement.bind': 'true' } };
  // A job of one rank shows no sign of its launcher.
  if (takeMark()) flags = { ...flags, hosts: undefined, hostfile: undefined, ranks: launch ? flags.ranks : 1 };
  if (launch) return (await import('./join.js')).join(requirePmi(launch), program, args, flags);
  if ((flags.hosts ?? flags.hostfile) !== undefined) return (await import('./hydra.js')).handOver(program, flags);
  const { failure, stuck } = await runTraced({
    ...planJob({ ...stackRequestOf(flags), ranks: flags.ranks, nodes: flags.nodes, processes: flags.processes }),
    task: { kind: 'run', program: locateProgram(program) },
    args,
    labelled: flags.label,
    hasInput: true,
    trace: flags.trace,
    catchesSignals: true,
  });
  if (failure) {
    process.stderr.on('error', () => {});
    await new Promise((resolve) => process.stderr.write(`tsmpi: ${failure.report}\n`, resolve));
  }
  // An exit would wait for the thread that is stuck in a system call.
  if (stuck) process.kill(process.pid, 'SIGKILL');
  process.exit(failure?.exitCode ?? 0);
}
