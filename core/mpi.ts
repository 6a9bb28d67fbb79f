import { hostname } from 'node:os';
import { performance } from 'node:perf_hooks';
import type { Observable } from 'rxjs';
import manifest from '../package.json' with { type: 'json' };
import { FINALIZE_TAG } from './collectives/collective.js';
import { Ledger } from './collectives/ledger.js';
import { censusPlan } from './communicators/census.js';
import { Communicator } from './communicators/communicator.js';
import { Group } from './communicators/group.js';
import type { MpiEvent } from './contracts/events.js';
import type { Tool } from './contracts/tool.js';
import { MpiError, show } from './errors.js';
import { Lessor } from './lease.js';
import { typedArrayName, type TypedArray, type TypedArrayClass } from './memory/typed-array.js';
import { GeneralizedRequest, type GeneralizedHandlers } from './requests/generalized.js';
import type { Runtime } from './runtime.js';
import type { ResolvedSetting } from './settings/resolve.js';

/**
 * One rank's running MPI, as `init` returns it.
 * @group Programs
 */
export class Mpi implements Disposable {
  /** All ranks of the job. */
  readonly world: Communicator;
  /** This rank alone. */
  readonly self: Communicator;
  /** The index of this rank's node. */
  readonly node: number;
  /**
   * The steps that this rank's devices and collectives take, as they take them. Events are made only while someone
   * subscribes. A subscriber runs inside the device, and so cannot make MPI calls.
   */
  readonly events$: Observable<MpiEvent>;
  /** The value in force of every setting, by its full name, as a user would type it. */
  readonly settings: Readonly<Record<string, string>>;
  /**
   * Readies the rank for the jobs of a pool. It is no method, or tools would take it for a call.
   * @internal
   */
  readonly lend = (): Lessor => new Lessor(this.runtime, this);
  private finalizing = false;

  /** @internal */
  constructor(
    private readonly runtime: Runtime,
    private readonly tools: readonly Tool[],
    settings: readonly ResolvedSetting[],
  ) {
    const { job } = runtime;
    this.world = predefined(
      runtime,
      'world',
      Array.from({ length: job.size }, (_, rank) => rank),
    );
    this.self = predefined(runtime, 'self', [job.rank]);
    this.settings = Object.fromEntries(settings.map(({ name, setting, value }) => [name, setting.format(value)]));
    this.node = job.nodeOf(job.rank);
    this.events$ = runtime.engine.events.stream;
  }

  /** Whether `finalize` has completed. */
  get finalized(): boolean {
    return this.runtime.engine.stopped;
  }

  /** Allocates a zeroed array that the ranks of this node can reach directly, which can save a copy. */
  alloc<T extends TypedArray>(type: TypedArrayClass<T>, length: number): T {
    const call = 'alloc';
    if (typeof type !== 'function' || !(type.BYTES_PER_ELEMENT > 0) || !Number.isSafeInteger(length) || length < 0) {
      const problem = `The class is ${show(type)} and the length ${show(length)}.`;
      throw new MpiError('MPI_ERR_ARG', problem, 'Call it as in alloc(Float64Array, 1000).', { call });
    }
    try {
      return new type(this.runtime.job.memory.allocate(length * type.BYTES_PER_ELEMENT), 0, length);
    } catch (cause) {
      throw new MpiError('MPI_ERR_NO_MEM', `${length} elements do not fit.`, 'Ask for fewer.', { call, cause });
    }
  }

  /** Sets how many bytes the copies of buffered sends may take, in place of `core.bsendLimit`. */
  bufferAttach(room: number | TypedArray): void {
    const bytes = typedArrayName(room) === undefined ? (room as number) : (room as TypedArray).byteLength;
    if (!Number.isSafeInteger(bytes) || bytes < 0) {
      throw new MpiError('MPI_ERR_ARG', `The size is ${show(room)}.`, 'Give it in bytes.', { call: 'bufferAttach' });
    }
    this.runtime.sendBuffer.attach(bytes);
  }

  /** Waits until every buffered message has gone, undoes `bufferAttach`, and returns the size that it had set. */
  bufferDetach(): number {
    this.runtime.engine.admit('bufferDetach');
    return this.runtime.sendBuffer.detach();
  }

  /** Starts a generalized request: one that the program completes itself. */
  grequestStart<T = void>(handlers: GeneralizedHandlers<T> = {}): GeneralizedRequest<T> {
    this.runtime.engine.admit('grequestStart');
    return new GeneralizedRequest(this.runtime.engine, handlers);
  }

  /** Seconds since some moment in the past, from a clock that never steps back. */
  wtime(): number {
    return performance.now() / 1000;
  }

  /** The name of this rank's machine. */
  getProcessorName(): string {
    return hostname();
  }

  /** The name and version of this library. */
  getLibraryVersion(): string {
    return `tsmpi ${manifest.version}`;
  }

  /** Ends every rank of the job at once, with an exit code. */
  abort(code = 1, reason = 'the program called abort'): never {
    return this.runtime.job.abort(code, reason);
  }

  /**
   * Waits for all ranks to get here, and releases everything. A rank that exits cleanly does this by itself.
   * It then throws if the ranks disagreed on a collective call and none was told.
   */
  finalize(): void {
    const { runtime, world } = this;
    if (this.finalizing) return;
    runtime.engine.admit('finalize');
    this.finalizing = true;
    this.self.attributes.clear();
    for (const tool of this.tools.toReversed()) tool.stop?.(this);
    for (const request of Array.from(runtime.unfinished, (part) => part.finish())) request?.block('finalize');
    // A rank that still waits for a message of ours has not got here, so this also sees buffered sends out.
    const statements = world.collective.run(censusPlan(runtime.ledger.statement, 'finalize'), FINALIZE_TAG);
    runtime.close();
    Ledger.audit(statements);
  }

  /**
   * Finalizes in a later turn of the event loop, which a rank that is leaving its scope with an uncaught error never
   * reaches. Waiting for the others at once would hide that error and hang the job.
   */
  [Symbol.dispose](): void {
    setImmediate(() => this.finalize());
  }
}

/** Every rank makes these first and in the same order, so their context numbers are known without a message. */
function predefined(runtime: Runtime, name: string, members: readonly number[]): Communicator {
  const id = runtime.contexts.allocate()!;
  const comm = new Communicator(runtime, {
    group: new Group(members, runtime.job.rank),
    contexts: members.map(() => id),
  });
  comm.name = name;
  comm.permanent = true;
  return comm;
}
