import { isMainThread } from 'node:worker_threads';
import { definePlugin, type Plugin } from '../../../core/index.js';
import { readEarly } from '../early-settings.js';
import { joinPmi } from './job.js';
import { findLaunch, requirePmi } from './launch.js';
import { sessionOf } from './session.js';
import { SETTINGS } from './settings.js';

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
    settings: SETTINGS,
    create: () => ({
      priority: () => (findLaunch() ? 50 : 0),
      join() {
        const launch = requirePmi(findLaunch()!);
        return joinPmi(sessionOf(launch), readEarly('pmi', SETTINGS, launch.choices).secretFile);
      },
    }),
  });
}
