import { FIRST_LIBRARY_TAG } from '../constants.js';
import type { Algorithm, CollectiveCalls, CollectiveOperation, ReductionCall, Steps } from '../contracts/algorithm.js';
import { MpiError, show } from '../errors.js';
import type { Port } from '../messaging/port.js';
import { PersistentRequest } from '../requests/persistent.js';
import type { Request } from '../requests/request.js';
import type { Choices } from '../selection/choices.js';
import { CollectiveRequest } from './collective-request.js';
import { Exchange } from './exchange.js';
import { SinglePlan, type Plan } from './plan.js';
import { SharedRanks } from './shared-ranks.js';

// Every call has a tag of its own, so that calls in progress together cannot take each other's messages.
// The tags are four ranges: calls in order, persistent calls, creations among a subgroup, and the core's own.
const TAG_RANGE = 2 ** 29;
export const subgroupTag = (tag: number): number => 2 * TAG_RANGE + (tag % TAG_RANGE);
export const FINALIZE_TAG = FIRST_LIBRARY_TAG;
const SHARING_TAG = FINALIZE_TAG + 1;
export const LEASE_TAG = FINALIZE_TAG + 2;
/** The first of the tags of tools' mail. */
export const MAIL_TAG = FINALIZE_TAG + 1024;

/** Runs the collective calls of one communicator. */
export class Collective {
  readonly rank: number;
  readonly size: number;
  readonly oneNode: boolean;
  readonly nodes: readonly (readonly number[])[];
  /** Each rank's index in `nodes`. */
  readonly nodeOfRank: readonly number[];
  choices: Choices;
  /** How often the ledger counts this rank's calls. The sides of an intercommunicator differ by right. */
  private readonly weight: number;
  private sharedRanks: SharedRanks | undefined = undefined;
  /** The tag of the latest call in order. */
  calls = 0;
  persistentCalls = 0;

  constructor(readonly port: Port) {
    const { group, runtime } = port;
    this.rank = group.rank;
    this.size = group.size;
    this.weight = port.remote !== undefined ? 0 : this.rank === 0 ? 1 - this.size : 1;
    const indices = new Map<number, number>();
    const nodes: number[][] = [];
    this.nodeOfRank = group.members.map((peer, rank) => {
      const node = runtime.job.nodeOf(peer);
      if (!indices.has(node)) indices.set(node, nodes.push([]) - 1);
      nodes[indices.get(node)!].push(rank);
      return indices.get(node)!;
    });
    this.nodes = nodes;
    this.oneNode = nodes.length === 1;
    // Ranks of one node that cannot address the same memory are as far apart as nodes are.
    const [first] = group.members;
    const apart =
      this.oneNode && group.members.some((peer) => peer !== first && !runtime.job.sharesMemory(first, peer));
    this.choices = runtime.selector.choicesFor(this.size, apart ? this.size : nodes.length);
  }

  /** The team of the shared-memory algorithms. */
  get shared(): SharedRanks {
    return (this.sharedRanks ??= new SharedRanks(this.port, SHARING_TAG));
  }

  /** Takes over the shared memory of one that had the same ranks and contexts. */
  inherit(previous: Collective): void {
    this.sharedRanks = previous.sharedRanks;
  }

  /** Refuses further calls, and lets go of shared memory. */
  free(): void {
    this.port.freed = true;
    this.sharedRanks = undefined;
  }

  /** Chooses the algorithm of a call, books it and announces it. */
  select<O extends CollectiveOperation>(
    operation: O,
    call: CollectiveCalls[O],
    bytes: number,
    blocking: boolean,
    name: string,
    tag: number,
  ): Algorithm<O> {
    const { events } = this.port.engine;
    const commutative = (call as Partial<ReductionCall>).reduction?.commutative ?? true;
    const algorithm = this.choices.choose(operation, bytes, commutative, blocking, name);
    this.port.runtime.ledger.book(this.weight, tag, operation, (call as { root?: number }).root ?? 0, bytes);
    if (events.observed) events.next({ type: 'collective', operation, algorithm: algorithm.name });
    return algorithm as Algorithm<O>;
  }

  checkRoot(root: number, call: string): void {
    if (this.port.holds(root)) return;
    const remedy = `Give a rank from 0 to ${this.size - 1}, the same on every rank.`;
    throw new MpiError('MPI_ERR_ROOT', `The root is ${show(root)}.`, remedy, { call });
  }

  run<T>(plan: Plan<T>, tag: number = this.nextTag()): T {
    const { port } = this;
    port.admit(plan.name);
    // A subclass has steps of its own, and so has a call that a barrier must precede.
    if (plan.constructor === SinglePlan && port.runtime.selector.settings.sync.length === 0)
      return this.runSingle(plan as unknown as SinglePlan<CollectiveOperation>, tag) as T;
    const exchange = new Exchange(this, tag, plan.name, true);
    return this.finish(plan, exchange, plan.begin(exchange));
  }

  start<T>(plan: Plan<T>, tag: number = this.nextTag()): Request<T> {
    this.port.admit(plan.name);
    return new CollectiveRequest(this.port, new Exchange(this, tag, plan.name, false), plan);
  }

  /** The tag is fixed now, because ranks may start their persistent calls in different orders. */
  prepare(plan: Plan<void>): PersistentRequest<void> {
    this.port.admit(plan.name);
    const tag = TAG_RANGE + (this.persistentCalls++ % TAG_RANGE);
    return new PersistentRequest(this.port.engine, () => this.start(plan, tag), undefined);
  }

  /** Chooses first, because an algorithm in shared memory needs neither an exchange nor steps. */
  private runSingle(plan: SinglePlan<CollectiveOperation>, tag: number): void {
    const { name, call } = plan;
    const algorithm = this.select(plan.operation, call, plan.bytes, true, name, tag);
    plan.before?.();
    if ('run' in algorithm) {
      const exchange = new Exchange(this, tag, name, true);
      return this.finish(plan, exchange, algorithm.run(exchange, call));
    }
    this.shared.serve(algorithm, call, name);
    plan.end();
  }

  private finish<T>(plan: Plan<T>, exchange: Exchange, steps: Steps): T {
    for (let more = true; more;) {
      more = exchange.step(steps);
      if (!exchange.done) this.port.engine.wait(exchange);
    }
    return exchange.end(plan);
  }

  private nextTag(): number {
    return (this.calls = (this.calls + 1) % TAG_RANGE);
  }
}
