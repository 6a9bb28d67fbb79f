// Hands `tsmpi run --hosts` over to Hydra, which runs the same command line once for each rank.
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { delimiter, isAbsolute, join } from 'node:path';
import { native } from '../../core/native.js';
import { createMemoryFile, inheritOnExec } from '../../plugins/launchers/linux/libc.js';
import { planOrder } from '../../plugins/launchers/placement/order.js';
import { readPlacement } from '../../plugins/launchers/placement/settings.js';
import { locateProgram, planJob, refuse } from '../job/plan.js';
import { isFile } from '../loader/sources.js';
import { stackRequestOf, type RunFlags } from './flags.js';
import { parseHosts, readHostfile, type Host } from './host-list.js';
import { HANDED_OVER } from './hydra-mark.js';

const NAMES = ['mpiexec.hydra', 'mpiexec.mpich', 'mpiexec', 'mpirun'];
const MOST_RANKS = 2 ** 20;

/** A name says little: `mpiexec` is as often Open MPI's. */
function isHydra(path: string): boolean {
  return isFile(path) && /^HYDRA/m.test(spawnSync(path, ['--version'], { encoding: 'utf8', timeout: 30_000 }).stdout);
}

function findHydra(): string {
  const folders = (process.env.PATH ?? '').split(delimiter).filter(isAbsolute);
  return (
    folders.flatMap((folder) => NAMES.map((name) => join(folder, name))).find(isHydra) ??
    refuse(
      "Starting ranks on hosts needs Hydra, MPICH's mpiexec, and none is on the PATH.",
      'Install it on every host: apt install mpich, or dnf install mpich and module load mpi/mpich. ' +
        'Under Slurm, use srun --mpi=pmi2 instead.',
    )
  );
}

/** Hydra takes at most 1,000 hosts by flag. This file has no path, so nobody has to remove it. */
function hostfileOf(hosts: readonly Host[]): string {
  const file = createMemoryFile('hosts');
  writeFileSync(
    file,
    hosts.map(({ name, slots, user }) => `${name}:${slots}${user ? ` user=${user}` : ''}\n`).join(''),
  );
  inheritOnExec(file);
  return `/proc/self/fd/${file}`;
}

/** Replaces this process, so that signals, input and the exit code are Hydra's own, and nothing outlives it. */
function become(command: string, args: readonly string[]): never {
  for (const stream of [0, 1, 2]) inheritOnExec(stream);
  const execv = native.bind<(path: string, argv: (string | null)[]) => number>(
    'int execv(const char *, const char **)',
  );
  execv(command, [command, ...args, null]);
  return refuse(`Starting ${command} failed with ${native.lastError()}.`, 'Check that it runs by itself.');
}

export function handOver(program: string | URL, flags: RunFlags): never {
  if (flags.hosts !== undefined && flags.hostfile !== undefined) {
    refuse('Both --hosts and --hostfile are given.', 'Give one of them.');
  }
  if (flags.nodes !== undefined) refuse('--nodes makes nodes on this machine.', 'Leave it out: each host is a node.');
  const hosts = flags.hosts === undefined ? readHostfile(flags.hostfile!) : parseHosts(flags.hosts);
  const { ranks = hosts.reduce((sum, { slots }) => sum + slots, 0) } = flags;
  if (ranks < 1 || ranks > MOST_RANKS) refuse(`The number of ranks is ${ranks}.`, `Give 1 to ${MOST_RANKS}.`);
  const command = [process.execPath, ...process.execArgv, ...process.argv.slice(1)];
  if (command.includes(':')) {
    refuse('Hydra would take the argument ":" for the start of another program.', 'Join it to its flag, as in --x=:.');
  }
  // Mistakes are reported once here, and not by every rank.
  locateProgram(program);
  planOrder(readPlacement(planJob(stackRequestOf(flags)).choices), ranks);
  const hydra = findHydra();
  return become(hydra, ['-f', hostfileOf(hosts), '-genv', HANDED_OVER, '1', '-n', String(ranks), ...command]);
}
