import { Collective, subgroupTag } from '../collectives/collective.js';
import type { Plan } from '../collectives/plan.js';
import { UNDEFINED } from '../constants.js';
import { MpiError, show } from '../errors.js';
import { isTag, Port, refuseTag } from '../messaging/port.js';
import type { Request } from '../requests/request.js';
import type { Runtime } from '../runtime.js';
import { splitPlan, type Membership } from './creation.js';
import { checkGroup, type Comparison, type Group } from './group.js';
import { copyInfo, type Info } from './info.js';
import { Attributes, type Keyval } from './keyval.js';
import { ValueCollectives } from './values.js';

/**
 * A group of ranks with a space of messages of its own. Calls that make one are collective.
 * @group Programs
 */
export class Communicator extends ValueCollectives implements Disposable {
  /** The calling rank's number, from 0. */
  readonly rank: number;
  /** How many ranks it has. */
  readonly size: number;
  /** Its ranks. */
  readonly group: Group;
  /** A label for people, local to this rank. */
  name = '';
  /** @internal */
  readonly attributes: Attributes = new Attributes(this);
  /**
   * True of `world` and `self`.
   * @internal
   */
  permanent = false;
  private hints: Record<string, string> = {};

  /** @internal */
  constructor(runtime: Runtime, { group, contexts }: Membership) {
    const portAt = (step: number): Port =>
      new Port(
        runtime,
        group,
        runtime.queues.contexts[contexts[group.rank] + step],
        contexts.map((id) => id + step),
      );
    super(portAt(0), new Collective(portAt(1)));
    this.rank = group.rank;
    this.size = group.size;
    this.group = group;
  }

  /** Makes a communicator of the same ranks, whose messages never meet this one's. It takes `info` as its hints. */
  dup(info: Info = {}): Communicator {
    return this.collective.run(Communicator.dupPlan(this, info, 'dup'));
  }

  /** Starts a `dup`. */
  idup(info: Info = {}): Request<Communicator> {
    return this.collective.start(Communicator.dupPlan(this, info, 'idup'));
  }

  /**
   * Makes one communicator for each colour, ordered by key and then by rank.
   * A rank whose colour is `undefined` joins none, and gets undefined.
   */
  split(color: number, key?: number): Communicator;
  /** A `split` that some ranks may stay out of. The colour `UNDEFINED` does the same. */
  split(color: number | undefined, key?: number): Communicator | undefined;
  split(color: number | undefined = UNDEFINED, key = 0): Communicator | undefined {
    return this.collective.run(subsetPlan(this.port, color, key, 'split'));
  }

  /** Makes one communicator for each node, as `MPI_Comm_split_type` with `MPI_COMM_TYPE_SHARED` does. */
  splitByNode(key = 0): Communicator {
    const { job } = this.port.runtime;
    return this.collective.run(subsetPlan(this.port, job.nodeOf(job.rank), key, 'splitByNode'))!;
  }

  /** Makes a communicator of a subgroup; undefined outside it. All ranks call it, with one group or disjoint ones. */
  create(group: Group): Communicator | undefined {
    checkSubgroup(this.group, group, 'create');
    const color = group.rank === UNDEFINED ? UNDEFINED : group.members[0];
    return this.collective.run(subsetPlan(this.port, color, group.rank, 'create'));
  }

  /** Like `create`, but only the group's members need call it. */
  createGroup(group: Group, tag = 0): Communicator | undefined {
    checkSubgroup(this.group, group, 'createGroup');
    if (!isTag(tag)) refuseTag(tag, '', 'createGroup');
    this.port.admit('createGroup');
    if (group.rank === UNDEFINED) return undefined;
    const members = new Collective(this.collective.port.narrow(group));
    return members.run(subsetPlan(members.port, 0, 0, 'createGroup'), subgroupTag(tag));
  }

  /** Compares it with another, on this rank alone. */
  compare(other: Communicator): Comparison {
    if (!(other instanceof Communicator)) {
      throw new MpiError('MPI_ERR_COMM', `The other is ${show(other)}.`, 'Pass a communicator.', { call: 'compare' });
    }
    const groups = this.group.compare(other.group);
    return groups === 'ident' && other !== this ? 'congruent' : groups;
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
    port.freed = this.collective.port.freed = true;
    port.runtime.contexts.release(port.queue.id);
  }

  /** Frees it, unless that has been done. */
  [Symbol.dispose](): void {
    if (!this.port.freed && !this.port.engine.stopped) this.free();
  }

  private static dupPlan(parent: Communicator, info: Info, call: string): Plan<Communicator> {
    parent.port.admit(call);
    const hints = copyInfo(info, call);
    const attributes = parent.attributes.copies();
    return splitPlan(parent.port, 0, 0, call, (membership) => {
      const copy = new Communicator(parent.port.runtime, membership!);
      copy.hints = hints;
      for (const [key, value] of attributes) copy.attributes.set(key, value);
      return copy;
    });
  }
}

function subsetPlan(parent: Port, color: number, key: number, call: string): Plan<Communicator | undefined> {
  if (!Number.isSafeInteger(color) || (color < 0 && color !== UNDEFINED) || !Number.isFinite(key)) {
    const remedy = 'Give a whole colour from 0, or undefined, and a number as the key.';
    throw new MpiError('MPI_ERR_ARG', `The colour is ${show(color)} and the key ${show(key)}.`, remedy, { call });
  }
  return splitPlan(
    parent,
    color,
    key,
    call,
    (membership) => membership && new Communicator(parent.runtime, membership),
  );
}

function checkSubgroup(whole: Group, group: Group, call: string): void {
  if (checkGroup(group, call).difference(whole).size === 0) return;
  const remedy = "Derive it from this communicator's group.";
  throw new MpiError('MPI_ERR_GROUP', 'The group has ranks that the communicator lacks.', remedy, { call });
}
