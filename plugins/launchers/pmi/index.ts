import { isMainThread } from 'node:worker_threads';
import { definePlugin, setting, type Plugin } from '../../../core/index.js';
import { joinPmi } from './job.js';
import { findLaunch, requirePmi } from './launch.js';
import { sessionOf } from './session.js';

// On loading, since a rank may start a child, or fail, before it calls init().
const launchAtLoad = isMainThread ? findLaunch() : undefined;
if (launchAtLoad?.descriptor !== undefined) sessionOf(launchAtLoad);

/**
 * The launcher for ranks that MPICH's `mpiexec` or `srun --mpi=pmi2` started, one in each process. It speaks PMI-1, and
 * needs Linux. Under a launcher that does not, it makes `init` fail.
 * @group Stacks
 */
export function pmiLauncher(): Plugin {
  return definePlugin({
    kind: 'launcher',
    name: 'pmi',
    description: 'Ranks are processes that Hydra or Slurm started',
    // Both act before a program's own settings are read.
    settings: {
      off: setting.boolean({
        help: 'Ignore mpiexec and srun, so that each process is a job of its own. Only the variable has effect.',
        default: false,
      }),
      secretFile: setting.text({
        help: "A private file on every host, from which the job's secret is derived. Set it by flag or variable.",
        default: '',
      }),
    },
    create: () => ({
      priority: () => (findLaunch() ? 50 : 0),
      join() {
        const launch = requirePmi(findLaunch()!);
        const secretFile = launch.choices.settings?.['pmi.secretFile'] ?? process.env.TSMPI_PMI_SECRET_FILE ?? '';
        return joinPmi(sessionOf(launch), String(secretFile));
      },
    }),
  });
}
