// How each side is built and started. Paths are relative to the checkout, where npm runs its scripts.
import { mkdirSync, readdirSync } from 'node:fs';
import { basename } from 'node:path';
import type { Side } from '../row.js';
import { type Command, run } from './command.js';

/** A side that is ready to run. */
export interface Runner {
  version: string;
  /** The command for a job. `program` is `rank`, for the harness, or the name of a row's program. */
  job(ranks: number, flags: readonly string[], program: string, args: readonly string[], folder?: string): Command;
}

/** Thrown when a peer is not installed. */
export class Absent extends Error {}

interface CLibrary {
  /** Debian's ending for the library's commands. */
  suffix: string;
  launcherFlags: string[];
  /** Shared memory and loopback only. These are variables so that a row's flags can override them. */
  env: Record<string, string>;
}

const MPICH: CLibrary = { suffix: 'mpich', launcherFlags: ['-hosts', '127.0.0.1'], env: { UCX_TLS: 'self,sm' } };

const OPEN_MPI: CLibrary = {
  suffix: 'openmpi',
  launcherFlags: ['--allow-run-as-root', '--oversubscribe'],
  env: { OMPI_MCA_oob_tcp_if_include: 'lo', OMPI_MCA_pml: 'ob1', OMPI_MCA_btl: 'self,vader' },
};

const PYTHON = '/usr/bin/python3';

async function versionFrom(...argv: string[]): Promise<string> {
  const { output, failure } = await run({ argv });
  if (failure) throw new Absent(`\`${argv.join(' ')}\` fails`);
  return /\d+(\.\d+)+/.exec(output)?.[0] ?? '';
}

function mpiexec(library: CLibrary, ranks: number, rest: readonly string[]): Command {
  return { argv: [`mpiexec.${library.suffix}`, ...library.launcherFlags, '-n', `${ranks}`, ...rest], env: library.env };
}

function cFilesIn(folder: string): string[] {
  return readdirSync(folder).flatMap((file) => (file.endsWith('.c') ? [`${folder}/${file}`] : []));
}

async function cPeer(library: CLibrary): Promise<Runner> {
  const compiler = `mpicc.${library.suffix}`;
  const version = await versionFrom(`mpiexec.${library.suffix}`, '--version');
  await versionFrom(compiler, '--version');

  const folder = `bench/build/${library.suffix}`;
  mkdirSync(folder, { recursive: true });
  const compile = async (program: string, sources: string[]): Promise<void> => {
    const { failure } = await run({ argv: [compiler, '-O2', '-o', `${folder}/${program}`, ...sources, '-lm'] });
    if (failure) throw new Error(`${compiler} cannot build ${program}:\n${failure}`);
  };
  await compile('rank', ['bench/harness/rank.c', ...cFilesIn('bench/areas')]);
  for (const source of cFilesIn('bench/programs')) await compile(basename(source, '.c'), [source]);

  return {
    version,
    job: (ranks, flags, program, args) => mpiexec(library, ranks, [...flags, `${folder}/${program}`, ...args]),
  };
}

/** Debian builds mpi4py on Open MPI. Under `-m mpi4py`, one rank's failure ends the job. */
async function mpi4py(): Promise<Runner> {
  await versionFrom(`mpiexec.${OPEN_MPI.suffix}`, '--version');
  return {
    version: await versionFrom(PYTHON, '-m', 'mpi4py', '--version'),
    job: (ranks, flags, program, args) =>
      mpiexec(OPEN_MPI, ranks, [...flags, PYTHON, '-m', 'mpi4py', sourceOf(program, 'py'), ...args]),
  };
}

async function tsmpi(settings: readonly string[]): Promise<Runner> {
  const command = [process.execPath, 'dist/cli.js', 'run', ...settings.flatMap((setting) => ['--set', setting])];
  return {
    version: [`on Node ${process.versions.node}`, ...settings].join(' '),
    job: (ranks, flags, program, args, folder) => ({
      argv: [...command, '-n', `${ranks}`, ...flags, sourceOf(program, 'ts', folder), ...args],
    }),
  };
}

export function application(program: string, args: readonly string[]): Command {
  return { argv: [process.execPath, '--import', 'tsmpi/register', sourceOf(program, 'ts'), ...args] };
}

function sourceOf(program: string, extension: string, folder = 'bench/programs'): string {
  return `${program === 'rank' ? 'bench/harness' : folder}/${program}.${extension}`;
}

export function prepareSide(side: Side, settings: readonly string[]): Promise<Runner> {
  return { tsmpi: () => tsmpi(settings), MPICH: () => cPeer(MPICH), 'Open MPI': () => cPeer(OPEN_MPI), mpi4py }[side]();
}
