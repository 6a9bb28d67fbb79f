import type { CollectiveCalls, CollectiveOperation, Steps, Team } from '../contracts/algorithm.js';
import { MpiError } from '../errors.js';
import type { PoolBlock } from '../memory/pool.js';
import { Region } from '../memory/region.js';
import type { Port } from '../messaging/port.js';
import type { Listener, Request } from '../requests/request.js';
import { RecvRequest } from '../requests/transfers.js';
import type { Collective } from './collective.js';
import type { Plan } from './plan.js';

const LARGEST_POOLED = 2 ** 30;

function* noSteps(): Steps {}

/** One rank's part in one collective call: the team that its algorithms talk to, on real messages. */
export class Exchange implements Team, Listener {
  readonly rank: number;
  readonly size: number;
  /** Told when the transfers that the algorithm waits for have finished. */
  onReady: (() => void) | undefined = undefined;
  readonly port: Port;
  private unfinished = 0;
  private tolerated = 0;
  private blocks: PoolBlock[] | undefined = undefined;
  private mismatch: MpiError | undefined = undefined;

  constructor(
    private readonly collective: Collective,
    readonly tag: number,
    readonly name: string,
    private readonly blocking: boolean,
  ) {
    this.port = collective.port;
    this.rank = collective.rank;
    this.size = collective.size;
  }

  /** Whether the algorithm may take its next step. */
  get done(): boolean {
    return this.unfinished <= this.tolerated;
  }

  get nodes(): readonly (readonly number[])[] {
    return this.collective.nodes;
  }

  nodeOf(rank: number): number {
    return this.collective.nodeOfRank[rank];
  }

  send(data: Region, to: number): void {
    if (!this.port.trySend(data, to, this.tag)) this.track(this.port.startSend(data, to, this.tag, 'standard'));
  }

  recv(data: Region, from: number): void {
    this.track(this.port.startRecv(data, from, this.tag, this.name));
  }

  scratch(bytes: number): Region {
    if (bytes > LARGEST_POOLED) return Region.allocate(bytes);
    const block = this.port.runtime.scratch.take(bytes + 8);
    (this.blocks ??= []).push(block);
    return Region.over(block.memory.f64, block.at, bytes);
  }

  /** Takes back all scratch memory. No transfer may be using it. */
  releaseScratch(): void {
    if (this.blocks !== undefined) for (const block of this.blocks) this.port.runtime.scratch.give(block);
    this.blocks = undefined;
  }

  /** The steps of the algorithm that is selected for a call. */
  invoke<O extends CollectiveOperation>(operation: O, call: CollectiveCalls[O], bytes: number): Steps {
    const { sync } = this.port.runtime.selector.settings;
    if (sync.length > 0 && operation !== 'barrier' && sync.includes(operation))
      return this.afterBarrier(operation, call, bytes);
    return this.select(operation, call, bytes);
  }

  private *afterBarrier<O extends CollectiveOperation>(operation: O, call: CollectiveCalls[O], bytes: number): Steps {
    yield* this.phase('barrier', {}, 0);
    yield* this.select(operation, call, bytes);
  }

  private select<O extends CollectiveOperation>(operation: O, call: CollectiveCalls[O], bytes: number): Steps {
    const { collective, name } = this;
    const algorithm = collective.select(operation, call, bytes, this.blocking, name, this.tag);
    if ('run' in algorithm) return algorithm.run(this, call);
    collective.shared.serve(algorithm, call, name);
    return noSteps();
  }

  /** Runs an operation to its end, as one part of a longer call. */
  *phase<O extends CollectiveOperation>(operation: O, call: CollectiveCalls[O], bytes: number): Steps {
    yield* this.invoke(operation, call, bytes);
    yield;
  }

  /** Takes one step. False once the algorithm has ended, though its last transfers may go on. */
  step(steps: Steps): boolean {
    const { done, value } = steps.next();
    this.tolerated = value ?? 0;
    return !done;
  }

  /** Ends the call. A mismatch is reported only now, so that no other rank is left waiting for this one. */
  end<T>(plan: Plan<T>): T {
    this.releaseScratch();
    if (this.mismatch === undefined) return plan.end();
    this.port.runtime.ledger.excuse();
    throw this.mismatch;
  }

  completed(request: Request<unknown>): void {
    this.inspect(request);
    if (--this.unfinished <= this.tolerated) this.onReady?.();
  }

  private track(request: Request): void {
    if (request.done) return this.inspect(request);
    this.unfinished++;
    request.listener = this;
  }

  private inspect(request: Request<unknown>): void {
    if (!(request instanceof RecvRequest) || request.sentBytes === request.data!.bytes) return;
    const { sentBytes, sender, data } = request;
    const code = sentBytes > data!.bytes ? 'MPI_ERR_TRUNCATE' : 'MPI_ERR_COUNT';
    const problem = `Rank ${this.port.rankOf(sender)} sent ${sentBytes} bytes where this rank expects ${data!.bytes}.`;
    const remedy = 'Make the same call on every rank, with matching counts, types and root.';
    this.mismatch ??= new MpiError(code, problem, remedy, { call: this.name });
  }
}
