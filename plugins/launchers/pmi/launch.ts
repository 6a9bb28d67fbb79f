// Reads from the environment which launcher, if any, started this process as one of several.
import { fstatSync } from 'node:fs';
import { MpiError, type LaunchChoices } from '../../../core/index.js';
import { SETTINGS } from './settings.js';

/** Started by a launcher that speaks PMI-1 on a descriptor. */
export interface PmiLaunch {
  readonly descriptor: number;
  /** The launcher's number for this process. */
  readonly rank: number;
  /** Its rank in the world, which `init` changes if another order is asked for. */
  worldRank: number;
  readonly size: number;
  /** `tsmpi run` puts its flags here. */
  choices: LaunchChoices;
}

/** Started by one that tsmpi cannot speak to. */
interface ForeignLaunch {
  readonly descriptor?: undefined;
  readonly problem: string;
  readonly remedy: string;
}

const USE_PMI = "Start it with MPICH's mpiexec (mpiexec.mpich on Debian), with srun --mpi=pmi2, or by tsmpi run alone.";
const START_DIRECTLY =
  'Let the launcher start node or node_modules/.bin/tsmpi itself, since npx and npm drop the descriptor; and give ' +
  'mpiexec no -pmi-port.';

/** The variables by which launchers show, the innermost first, and whether each holds the number of processes. */
const SIGNS: readonly [variable: string, counts: boolean, launcher: string, remedy: string][] = [
  ['PMI_SIZE', true, 'a PMI launcher, but has no usable PMI_FD', START_DIRECTLY],
  ['PMI_PORT', false, 'a launcher that offers PMI on a port and not in PMI_FD', START_DIRECTLY],
  ['OMPI_COMM_WORLD_SIZE', true, "Open MPI's mpiexec, which speaks only PMIx", USE_PMI],
  ['SLURM_STEP_NUM_TASKS', true, 'srun without PMI', 'Use srun --mpi=pmi2, or start one task that calls tsmpi run.'],
  ['PMIX_RANK', false, 'a launcher that speaks only PMIx', USE_PMI],
  ['PALS_RANKID', false, 'PALS, which offers no PMI_FD', USE_PMI],
];

/** Lists the signs that were meant for an ancestor, so that a rank's children do not take them for their own. */
const SPENT = '_TSMPI_SPENT';
// Registered symbols, because the command and the library are bundled apart.
const LAUNCH = Symbol.for('tsmpi.launch');
type Holder = { [LAUNCH]?: { launch: PmiLaunch | ForeignLaunch | undefined } };

function isSocket(descriptor: number): boolean {
  try {
    return fstatSync(descriptor).isSocket();
  } catch {
    return false;
  }
}

function readLaunch(env: NodeJS.ProcessEnv): PmiLaunch | ForeignLaunch | undefined {
  const signOf = (variable: string): string => `${variable}=${env[variable]}`;
  const present = SIGNS.filter(([variable]) => env[variable]);
  const [descriptor, rank, size] = [env.PMI_FD, env.PMI_RANK, env.PMI_SIZE].map((text) => Number(text || NaN));
  if (size > 1 && rank >= 0 && rank < size && isSocket(descriptor)) {
    delete env.PMI_FD;
    env[SPENT] = present.map(([variable]) => signOf(variable)).join(' ');
    return { descriptor, rank, worldRank: rank, size, choices: {} };
  }
  const spent = env.PMI_FD ? [] : (env[SPENT]?.split(' ') ?? []);
  const sign = present.find(([variable]) => !spent.includes(signOf(variable)));
  if (sign === undefined || (sign[1] && env[sign[0]] === '1')) return undefined;
  const [variable, , launcher, remedy] = sign;
  return {
    problem: `This process was started by ${launcher} (${signOf(variable)}), so it cannot find the other ranks.`,
    remedy: `${remedy} If each process is meant to be a job of its own, set TSMPI_PMI_OFF=1.`,
  };
}

/**
 * How this process was launched, unless it is on its own. The first call decides, and keeps the answer from the
 * process's children. `off` is the setting pmi.off, as typed.
 */
export function findLaunch(off = process.env.TSMPI_PMI_OFF): PmiLaunch | ForeignLaunch | undefined {
  const isOff = SETTINGS.off.parse(off) === true;
  return ((globalThis as Holder)[LAUNCH] ??= { launch: isOff ? undefined : readLaunch(process.env) }).launch;
}

/** Refuses a launch that tsmpi cannot join. */
export function requirePmi(launch: PmiLaunch | ForeignLaunch): PmiLaunch {
  if (launch.descriptor !== undefined) return launch;
  throw new MpiError('MPI_ERR_OTHER', launch.problem, launch.remedy, { call: 'init' });
}
