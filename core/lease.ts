// Lends a running rank to one job after another.
//
// Each job has an Mpi and communicators of its own, which refuse calls once it has finalized. They use the same
// contexts as those of the job before, so the ranks agree at the end of each that nothing of it is still under way.
import { ReplaySubject, takeUntil } from 'rxjs';
import { LEASE_TAG } from './collectives/collective.js';
import { Ledger } from './collectives/ledger.js';
import { ScriptedPlan } from './collectives/plan.js';
import type { BaseCommunicator } from './communicators/base.js';
import { census } from './communicators/census.js';
import type { Communicator } from './communicators/communicator.js';
import { isHosted, showMpi } from './host.js';
import type { Mpi } from './mpi.js';
import type { Runtime } from './runtime.js';

/** What a rank can see that a job left, and cannot clear away. */
const LEFTOVERS = ['a pending request', 'an open file', 'a collective call that failed'];

/** One job's use of a rank. */
interface Lease {
  readonly mpi: Mpi;
  /** Once the job has finalized: what it left on any rank that makes all unfit for another. */
  leftover?: string;
}

/** Makes the leases of a rank. Making it is collective. */
export class Lessor {
  private world: Communicator;
  private self: Communicator;
  /** The contexts and windows that the rank and its tools had before any job. */
  private readonly kept: ReadonlySet<object>;

  constructor(
    private readonly runtime: Runtime,
    private readonly owner: Mpi,
  ) {
    const inUse = runtime.queues.contexts.filter(({ comm }) => comm !== undefined && isLive(comm));
    this.kept = new Set([...inUse, ...runtime.unfinished]);
    this.world = owner.world.split(0, owner.world.rank);
    this.self = owner.self.split(0);
  }

  /** Begins a job. The one before must have finalized, with no leftover. */
  next(): Lease {
    const { owner } = this;
    const world = (this.world = successorOf(this.world, 'world'));
    const self = (this.self = successorOf(this.self, 'self'));
    const ended = new ReplaySubject<void>();
    let finalizing = false;
    const finalize = (): void => {
      if (finalizing) return;
      this.runtime.engine.admit('finalize');
      finalizing = true;
      // This stands if the program catches an error from here.
      lease.leftover = 'a finalize that failed';
      lease.leftover = this.end();
      Object.assign(mpi, { finalized: true });
      ended.next();
    };
    const mpi: Mpi = Object.create(Object.getPrototypeOf(owner), { finalized: { value: false, writable: true } });
    Object.assign(mpi, owner, { world, self, finalize, events$: owner.events$.pipe(takeUntil(ended)) });
    const lease: Lease = { mpi };
    showMpi(mpi);
    return lease;
  }

  private end(): string | undefined {
    const { runtime, kept } = this;
    this.self.attributes.clear();
    const windows = [...runtime.unfinished].filter((part) => !kept.has(part));
    for (const request of windows.map((part) => part.finish())) request?.block('finalize');
    for (const part of windows) part.release();
    runtime.sendBuffer.forget();

    const contexts = runtime.queues.contexts.filter((context) => !kept.has(context));
    const live = new Set(contexts.flatMap(({ comm }) => (comm !== undefined && isLive(comm) ? [comm] : [])));
    const { pump } = runtime.engine;
    const signs = [
      contexts.some(({ pending }) => pending > 0) || pump.observers > 0 || pump.silent > 0,
      [...live].some((comm) => !comm.permanent && isHosted(comm)),
      runtime.ledger.excused,
    ];
    const unreceived = contexts.reduce((sum, context) => sum + context.surplus, 0);
    for (const comm of live) retire(comm);

    const own = [unreceived, signs.indexOf(true), ...runtime.ledger.statement];
    const plan = new ScriptedPlan('finalize', (exchange) => census(exchange, own));
    const request = this.owner.world.collective.start(plan, LEASE_TAG);
    // The application's own threads share the cores, and a rank that spins would keep the last one from its end.
    runtime.engine.waitAsleep(request);
    const statements = request.result();
    Ledger.audit(statements.map((statement) => statement.slice(2)));
    const sign = statements.find(([, index]) => index >= 0)?.[1];
    if (sign !== undefined) return LEFTOVERS[sign];
    return statements.reduce((sum, [count]) => sum + count, 0) === 0 ? undefined : 'a message that was not received';
  }
}

const isLive = (comm: BaseCommunicator): boolean => !comm.collective.port.freed;

/** As at any finalize, the handlers of its attributes do not run. */
function retire(comm: BaseCommunicator): void {
  comm.port.freed = comm.collective.port.freed = true;
  if (comm.permanent) return;
  comm.collective.free();
  comm.port.runtime.contexts.release(comm.port.queue.id);
}

function successorOf(comm: Communicator, name: string): Communicator {
  const successor = comm.remake({ group: comm.group, contexts: comm.port.contexts });
  successor.collective.inherit(comm.collective);
  return Object.assign(successor, { name, permanent: true });
}
