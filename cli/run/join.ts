// `tsmpi run` under mpiexec or srun, where this process is one rank of their job.
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import type { PmiLaunch } from '../../plugins/launchers/pmi/launch.js';
import { libraryPath } from '../dist.js';
import { locateProgram, planJob, refuse } from '../job/plan.js';
import { tracePath, withSettings } from '../job/traced.js';
import { installLoader } from '../loader/this-thread.js';
import { labelLines } from '../rank/label.js';
import { importProgram, throwUncaught } from '../rank/program.js';
import { stackRequestOf, type RunFlags } from './flags.js';

function refuseShape({ ranks, nodes, hosts, hostfile }: RunFlags, size: number): void {
  if (ranks !== undefined && ranks !== size) {
    refuse(`The launcher started ${size} ranks, but -n asks for ${ranks}.`, 'Give the number only to the launcher.');
  }
  if (nodes !== undefined) refuse('Under a launcher, --nodes cannot place the ranks.', 'Let the launcher place them.');
  if ((hosts ?? hostfile) !== undefined) {
    refuse('Under a launcher, --hosts and --hostfile cannot place the ranks.', 'Give the hosts only to the launcher.');
  }
}

/** Runs the program on this thread. */
export async function join(
  launch: PmiLaunch,
  name: string | URL,
  args: readonly string[],
  flags: RunFlags,
): Promise<void> {
  // Loading the library is what makes a failure of this process end the job.
  createRequire(import.meta.url)(libraryPath());
  refuseShape(flags, launch.size);
  const program = locateProgram(name);
  launch.choices = planJob(stackRequestOf(flags)).choices;
  if (flags.trace !== undefined)
    launch.choices = withSettings(launch.choices, { 'trace.file': tracePath(flags.trace) });
  if (flags.label) for (const stream of [process.stdout, process.stderr]) labelLines(stream, () => launch.worldRank);
  process.argv.splice(1, Infinity, fileURLToPath(program), ...args);
  installLoader(program);
  await importProgram({ kind: 'run', program }).catch(throwUncaught);
}
