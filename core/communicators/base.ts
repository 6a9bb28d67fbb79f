import { Collective } from '../collectives/collective.js';
import type { Plan } from '../collectives/plan.js';
import { MpiError, show } from '../errors.js';
import { Port } from '../messaging/port.js';
import type { Request } from '../requests/request.js';
import type { Runtime } from '../runtime.js';
import { splitPlan, type Membership } from './creation.js';
import type { Comparison, Group } from './group.js';
import { copyInfo, type Info } from './info.js';
import { Attributes, type Keyval } from './keyval.js';
import { ValueCollectives } from './values.js';

/**
 * What a {@link Communicator} and an {@link Intercommunicator} have in common.
 * @group Programs
 */
export abstract class BaseCommunicator extends ValueCollectives implements Disposable {
  /** The calling rank's number, from 0. */
  readonly rank: number;
  /** How many ranks it has. */
  readonly size: number;
  /** Its ranks. */
  readonly group: Group;
  /** Whether it is an intercommunicator. Its `rank`, `size` and `group` are then those of the caller's side. */
  readonly isInter: boolean;
  /** A label for people, local to this rank. */
  name = '';
  /** @internal */
  readonly attributes: Attributes<BaseCommunicator> = new Attributes<BaseCommunicator>(this);
  /**
   * True of `world` and `self`.
   * @internal
   */
  permanent = false;
  private hints: Record<string, string> = {};
  /**
   * Makes another of its class and topology. It is no method, or tools would take it for a call.
   * @internal
   */
  abstract readonly remake: (membership: Membership) => BaseCommunicator;

  /** @internal */
  constructor(runtime: Runtime, membership: Membership) {
    const { group, contexts, remote } = membership;
    const queues = runtime.queues.contexts;
    const own = contexts[group.rank];
    const addressed = remote ?? membership;
    const forCollectives = [...contexts, ...(remote?.contexts ?? [])].map((id) => id + 1);
    super(
      new Port(runtime, addressed.group, queues[own], addressed.contexts),
      new Collective(new Port(runtime, group, queues[own + 1], forCollectives, remote?.group)),
    );
    this.rank = group.rank;
    this.size = group.size;
    this.group = group;
    this.isInter = remote !== undefined;
    queues[own].comm = queues[own + 1].comm = this;
  }

  /** Makes one of the same ranks and topology, whose messages never meet this one's. It takes `info` as its hints. */
  dup(info: Info = {}): this {
    return this.collective.run(BaseCommunicator.dupPlan(this, info, 'dup'));
  }

  /** Starts a `dup`. */
  idup(info: Info = {}): Request<this> {
    return this.collective.start(BaseCommunicator.dupPlan(this, info, 'idup'));
  }

  /** Compares it with another, on this rank alone. Of intercommunicators, the less alike side decides. */
  compare(other: BaseCommunicator): Comparison {
    if (checkCommunicator(other, 'other', 'compare') === this) return 'ident';
    const sides = [this.group.compare(other.group), this.port.group.compare(other.port.group)];
    if (sides.includes('unequal')) return 'unequal';
    return sides.includes('similar') ? 'similar' : 'congruent';
  }

  /** The value kept under a key, if any. */
  getAttr<T>(key: Keyval<T>): T | undefined {
    return this.attributes.get(key);
  }

  /** Keeps a value under a key, deleting the one that was there. */
  setAttr<T>(key: Keyval<T>, value: T): void {
    this.port.admit('setAttr');
    this.attributes.set(key, value);
  }

  /** Deletes the value kept under a key. */
  deleteAttr(key: Keyval): void {
    this.attributes.delete(key);
  }

  /** A copy of its hints. tsmpi keeps them for libraries, and acts on none. */
  getInfo(): Record<string, string> {
    return { ...this.hints };
  }

  /** Adds or replaces hints. */
  setInfo(info: Info): void {
    this.hints = { ...this.hints, ...copyInfo(info, 'setInfo') };
  }

  /** Deletes its attributes and releases it. It does not wait for other ranks, and pending operations still finish. */
  free(): void {
    const { port } = this;
    port.admit('free');
    if (this.permanent) {
      throw new MpiError('MPI_ERR_COMM', `${this.name} cannot be freed.`, 'Leave it to finalize.', { call: 'free' });
    }
    this.attributes.clear();
    port.freed = true;
    this.collective.free();
    port.runtime.contexts.release(port.queue.id);
  }

  /** Frees it, unless that has been done. */
  [Symbol.dispose](): void {
    if (!this.port.freed && !this.port.engine.stopped) this.free();
  }

  private static dupPlan<C extends BaseCommunicator>(parent: C, info: Info, call: string): Plan<C> {
    parent.port.admit(call);
    const hints = copyInfo(info, call);
    const attributes = parent.attributes.copies();
    const plan = splitPlan(parent.collective, 0, 0, call, (membership) => {
      const copy = parent.remake(membership);
      copy.hints = hints;
      for (const [key, value] of attributes) copy.attributes.set(key, value);
      return copy;
    });
    return plan as Plan<C>;
  }
}

export function checkCommunicator(comm: unknown, role: string, call: string): BaseCommunicator {
  if (comm instanceof BaseCommunicator) return comm;
  throw new MpiError('MPI_ERR_COMM', `The ${role} is ${show(comm)}.`, 'Pass a communicator.', { call });
}
