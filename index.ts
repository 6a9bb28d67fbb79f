/**
 * MPI, and all that a plugin needs: what `tsmpi` exports.
 * @module tsmpi
 */
import { start } from './core/composition/start.js';
import type { InitOptions, Mpi } from './core/index.js';
import { STACKS } from './plugins/stacks/index.js';

export * from './core/index.js';
export * from './adio/index.js';
export type { JobOptions, RankOptions } from './cli/job/options.js';
export { transfer } from './cli/job/parcel.js';
export { createPool, type Pool, type PoolOptions } from './cli/pool/pool.js';
export { launch, type LaunchOptions } from './cli/launch.js';
export { simulate } from './cli/simulate/plugin.js';
export type { SimulationResult } from './collectives/simulator/index.js';
export type { SimulatedMachine } from './collectives/simulator/machine.js';
export type { SimulationOptions } from './collectives/simulator/scenario.js';
export { collectiveAlgorithms } from './collectives/index.js';
export { selectionTable, type SelectionTableOptions } from './collectives/table.js';
export type { FlowControlOptions } from './devices/common/flow-control.js';
export { gni, type GniOptions } from './devices/gni/index.js';
export { portals3, type Portals3Options } from './devices/portals3/index.js';
export * as Portals3Api from './devices/portals3/api.js';
export { portals4, type Portals4Options } from './devices/portals4/index.js';
export * as Portals4Api from './devices/portals4/api.js';
export { smp, type SmpOptions } from './devices/smp/index.js';
export { t3d, type T3dOptions } from './devices/t3d/index.js';
export { x1, type X1Options } from './devices/x1/index.js';
export { ofi, type OfiOptions } from './plugins/fabrics/ofi/index.js';
export { shm, type ShmOptions } from './plugins/fabrics/shm/index.js';
export { tcp, type TcpOptions } from './plugins/fabrics/tcp/index.js';
export { rankPlacement } from './plugins/launchers/placement/index.js';
export { pmiLauncher } from './plugins/launchers/pmi/index.js';
export { processLauncher } from './plugins/launchers/processes/index.js';
export { threadLauncher } from './plugins/launchers/threads/index.js';
export { mpichEnvironment, foundation } from './plugins/stacks/index.js';
export { symmetricHeap, type SymmetricHeapOptions } from './plugins/shmem/settings.js';
export { check, findingsOf, type CheckOptions } from './plugins/tools/check/index.js';
export type { CheckName, Finding, FindingPlace } from './plugins/tools/common/finding.js';
export { deadlock, type DeadlockOptions } from './plugins/tools/deadlock/index.js';
export { trace, type TraceOptions } from './plugins/tools/trace/index.js';

/**
 * Starts MPI on this rank, and resolves once every rank has. A later call without options gives the same object.
 * @example
 * ```ts
 * const { world } = await init();
 * console.log(`Rank ${world.rank} of ${world.size}`);
 * ```
 * @group Programs
 */
export function init(options?: InitOptions): Promise<Mpi> {
  return start(STACKS, options);
}
