import { exchangeKernels, gpfs, lustre, mpiio, nfs, systemCalls, ufs } from '../../adio/index.js';
import { collectiveAlgorithms } from '../../collectives/index.js';
import { selectionTable } from '../../collectives/table.js';
import type { Plugin } from '../../core/index.js';
import { gni } from '../../devices/gni/index.js';
import { portals3 } from '../../devices/portals3/index.js';
import { portals4 } from '../../devices/portals4/index.js';
import { smp } from '../../devices/smp/index.js';
import { t3d } from '../../devices/t3d/index.js';
import { x1 } from '../../devices/x1/index.js';
import { ofi } from '../fabrics/ofi/index.js';
import { shm } from '../fabrics/shm/index.js';
import { tcp } from '../fabrics/tcp/index.js';
import { rankPlacement } from '../launchers/placement/index.js';
import { pmiLauncher } from '../launchers/pmi/index.js';
import { processLauncher } from '../launchers/processes/index.js';
import { threadLauncher } from '../launchers/threads/index.js';
import { symmetricHeap } from '../shmem/settings.js';
import { check } from '../tools/check/index.js';
import { deadlock } from '../tools/deadlock/index.js';
import { environmentFor } from '../tools/environment.js';
import { trace } from '../tools/trace/index.js';

/**
 * The tool behind `MPICH_ENV_DISPLAY`, `MPICH_VERSION_DISPLAY` and `MPICH_ABORT_ON_ERROR`. It also says when a
 * variable of Cray's MPI is set that has no meaning here, or is for a plugin that the job does not use.
 * @group Stacks
 */
export function mpichEnvironment(): Plugin {
  return environmentFor(STACKS.default);
}

/**
 * All of the default stack but its devices and its selection table: the start of a stack of your own.
 * @example
 * ```ts
 * const mpi = await init({ stack: [...foundation(), smp(), portals4(), selectionTable()] });
 * ```
 * @group Stacks
 */
export function foundation(): Plugin[] {
  return [
    threadLauncher(),
    processLauncher(),
    pmiLauncher(),
    rankPlacement(),
    mpichEnvironment(),
    symmetricHeap(),
    deadlock(),
    check(),
    trace(),
    shm(),
    tcp(),
    ofi(),
    ...collectiveAlgorithms(),
    systemCalls(),
    mpiio(),
    ufs(),
    lustre(),
    gpfs(),
    // Last, since of the drivers that the nodes call for, the last serves them all.
    nfs(),
    ...exchangeKernels(),
  ];
}

const PUMA_DESIGN = { unexpected: 'heap', portalPerCommunicator: true, eagerLong: true } as const;

/** The built-in stacks, by name. */
export const STACKS: Readonly<Record<string, () => Plugin[]>> = {
  default: () => [...foundation(), smp(), portals3(), portals4(), gni(), t3d(), x1(), selectionTable()],
  puma: () => [...foundation(), portals3(PUMA_DESIGN), selectionTable({ system: 'puma' })],
  xt3: () => [...foundation(), portals3(), selectionTable({ system: 'xt3' })],
  xt4: () => [...foundation(), smp(), portals3(), selectionTable({ system: 'xt4' })],
  xe6: () => [...foundation(), smp(), gni(), selectionTable({ system: 'xe6' })],
  t3d: () => [...foundation(), t3d(), selectionTable({ system: 't3d' })],
  x1: () => [...foundation(), x1(), selectionTable({ system: 'x1' })],
};
