// What a library that is built on communicators, as MPI-IO is, needs of the rank beyond MPI's own calls.
import { ScriptedPlan } from './collectives/plan.js';
import { checkCommunicator, type BaseCommunicator } from './communicators/base.js';
import type { Composition } from './composition/composition.js';
import type { Steps, Team } from './contracts/algorithm.js';
import type { EventSink } from './contracts/events.js';
import type { PluginKinds } from './contracts/plugin.js';
import { MpiError } from './errors.js';
import type { Mpi } from './mpi.js';
import type { Request } from './requests/request.js';
import { ScriptedRequest, type RequestScript } from './requests/scripted.js';

/**
 * The running rank, as seen from one of its communicators.
 * @group Plugins
 */
export interface LibraryHost {
  /** What `init` returned, with the settings in force. */
  readonly mpi: Mpi;
  /** Publishes to `mpi.events$`. */
  readonly events: EventSink;
  /** The communicator's ranks, grouped by node. */
  readonly nodes: readonly (readonly number[])[];
  /** The parts that the stack's plugins of one kind build, by plugin name, in stack order. */
  parts<K extends keyof PluginKinds>(kind: K): ReadonlyMap<string, PluginKinds[K]>;
  /** The part that one plugin builds, or undefined if the stack has no such plugin. */
  part<T>(name: string): T | undefined;
  /** Makes a request of a script, which advances in blocking calls and on the event loop alike. */
  start<T>(script: RequestScript<T>): Request<T>;
  /** Starts a collective operation of your own on the communicator, written as an algorithm is. */
  startCollective(call: string, steps: (team: Team) => Steps): Request<void>;
}

let running: { mpi: Mpi; readonly composition: Composition } | undefined;
const hosted = new WeakSet<BaseCommunicator>();

/** Called at the end of start-up. */
export function setRunning(mpi: Mpi, composition: Composition): void {
  running = { mpi, composition };
}

/** Puts the Mpi of a pool's job in the place of the rank's own. */
export function showMpi(mpi: Mpi): void {
  running!.mpi = mpi;
}

export const shownMpi = (): Mpi => running!.mpi;

/** Whether a library has built on a communicator, and so may hold what the core cannot release, such as a file. */
export const isHosted = (comm: BaseCommunicator): boolean => hosted.has(comm);

/**
 * Reaches the rank's stack from a communicator, which is `mpi.self` if undefined. `call` names the caller in an error.
 * @group Plugins
 */
export function libraryHostOf(comm: BaseCommunicator | undefined, call: string): LibraryHost {
  if (running === undefined) throw new MpiError('MPI_ERR_OTHER', 'MPI has not started.', 'Await init first.', { call });
  const { mpi, composition } = running;
  const { port, collective } = checkCommunicator(comm ?? mpi.self, 'communicator', call);
  port.admit(call);
  if (comm !== undefined) hosted.add(comm);
  return {
    mpi,
    events: port.engine.events,
    nodes: collective.nodes,
    parts: (kind) => new Map(composition.parts(kind).map(({ name, part }) => [name, part])),
    part: (name) => (composition.stack.plugins.some((p) => p.name === name) ? composition.part(name) : undefined),
    start: (script) => new ScriptedRequest(port.engine, script),
    startCollective: (name, steps) => collective.start(new ScriptedPlan(name, steps)),
  };
}
