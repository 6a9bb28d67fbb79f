import type { AtRoot, InPlace } from '../collectives/movement-plans.js';
import { RecentAllreduce } from '../collectives/recent-allreduce.js';
import { EQUAL_PIECES, reducePlan, reduceScatterPlan, reductionPlan } from '../collectives/reduction-plans.js';
import type { MessageBuffer } from '../memory/region.js';
import { Op } from '../ops/op.js';
import type { PersistentRequest } from '../requests/persistent.js';
import type { Request } from '../requests/request.js';
import { MovementCollectives } from './movement.js';

/**
 * The collective calls of a {@link Communicator} that combine data with an {@link Op}.
 * @group Programs
 */
export abstract class ReductionCollectives extends MovementCollectives {
  private readonly recentAllreduce = new RecentAllreduce();

  /** Combines every rank's `send`, element by element, into the root's `recv`. */
  reduce(send: AtRoot<InPlace<MessageBuffer>>, recv: AtRoot<MessageBuffer>, op = Op.SUM, root = 0): void {
    this.collective.run(reducePlan(this.collective, send, recv, op, root, 'reduce'));
  }

  /** Starts a `reduce`. */
  ireduce(send: AtRoot<InPlace<MessageBuffer>>, recv: AtRoot<MessageBuffer>, op = Op.SUM, root = 0): Request<void> {
    return this.collective.start(reducePlan(this.collective, send, recv, op, root, 'ireduce'));
  }

  /** Prepares a `reduce` to be started many times. */
  reduceInit(
    send: AtRoot<InPlace<MessageBuffer>>,
    recv: AtRoot<MessageBuffer>,
    op = Op.SUM,
    root = 0,
  ): PersistentRequest<void> {
    return this.collective.prepare(reducePlan(this.collective, send, recv, op, root, 'reduceInit'));
  }

  /** Combines every rank's `send`, element by element, into every rank's `recv`. */
  allreduce(send: InPlace<MessageBuffer>, recv: MessageBuffer, op = Op.SUM): void {
    this.collective.run(this.recentAllreduce.planFor(this.collective, send, recv, op));
  }

  /** Starts an `allreduce`. */
  iallreduce(send: InPlace<MessageBuffer>, recv: MessageBuffer, op = Op.SUM): Request<void> {
    return this.collective.start(reductionPlan(this.collective, 'allreduce', send, recv, op, 'iallreduce'));
  }

  /** Prepares an `allreduce` to be started many times. */
  allreduceInit(send: InPlace<MessageBuffer>, recv: MessageBuffer, op = Op.SUM): PersistentRequest<void> {
    return this.collective.prepare(reductionPlan(this.collective, 'allreduce', send, recv, op, 'allreduceInit'));
  }

  /** Combines every rank's `send`, and gives rank `i` the next `counts[i]` items of the result. */
  reduceScatter(send: InPlace<MessageBuffer>, recv: MessageBuffer, counts: ArrayLike<number>, op = Op.SUM): void {
    this.collective.run(reduceScatterPlan(this.collective, send, recv, counts, op, 'reduceScatter'));
  }

  /** Starts a `reduceScatter`. */
  ireduceScatter(
    send: InPlace<MessageBuffer>,
    recv: MessageBuffer,
    counts: ArrayLike<number>,
    op = Op.SUM,
  ): Request<void> {
    return this.collective.start(reduceScatterPlan(this.collective, send, recv, counts, op, 'ireduceScatter'));
  }

  /** Prepares a `reduceScatter` to be started many times. */
  reduceScatterInit(
    send: InPlace<MessageBuffer>,
    recv: MessageBuffer,
    counts: ArrayLike<number>,
    op = Op.SUM,
  ): PersistentRequest<void> {
    return this.collective.prepare(reduceScatterPlan(this.collective, send, recv, counts, op, 'reduceScatterInit'));
  }

  /** A `reduceScatter` into equal pieces. */
  reduceScatterBlock(send: InPlace<MessageBuffer>, recv: MessageBuffer, op = Op.SUM): void {
    this.collective.run(reduceScatterPlan(this.collective, send, recv, EQUAL_PIECES, op, 'reduceScatterBlock'));
  }

  /** Starts a `reduceScatterBlock`. */
  ireduceScatterBlock(send: InPlace<MessageBuffer>, recv: MessageBuffer, op = Op.SUM): Request<void> {
    return this.collective.start(
      reduceScatterPlan(this.collective, send, recv, EQUAL_PIECES, op, 'ireduceScatterBlock'),
    );
  }

  /** Prepares a `reduceScatterBlock` to be started many times. */
  reduceScatterBlockInit(send: InPlace<MessageBuffer>, recv: MessageBuffer, op = Op.SUM): PersistentRequest<void> {
    return this.collective.prepare(
      reduceScatterPlan(this.collective, send, recv, EQUAL_PIECES, op, 'reduceScatterBlockInit'),
    );
  }

  /** Gives each rank the combination of the ranks up to and including itself. */
  scan(send: InPlace<MessageBuffer>, recv: MessageBuffer, op = Op.SUM): void {
    this.collective.run(reductionPlan(this.collective, 'scan', send, recv, op, 'scan'));
  }

  /** Starts a `scan`. */
  iscan(send: InPlace<MessageBuffer>, recv: MessageBuffer, op = Op.SUM): Request<void> {
    return this.collective.start(reductionPlan(this.collective, 'scan', send, recv, op, 'iscan'));
  }

  /** Prepares a `scan` to be started many times. */
  scanInit(send: InPlace<MessageBuffer>, recv: MessageBuffer, op = Op.SUM): PersistentRequest<void> {
    return this.collective.prepare(reductionPlan(this.collective, 'scan', send, recv, op, 'scanInit'));
  }

  /** Gives each rank the combination of the ranks before it. Rank 0's `recv` is left as it is. */
  exscan(send: InPlace<MessageBuffer>, recv: MessageBuffer, op = Op.SUM): void {
    this.collective.run(reductionPlan(this.collective, 'exscan', send, recv, op, 'exscan'));
  }

  /** Starts an `exscan`. */
  iexscan(send: InPlace<MessageBuffer>, recv: MessageBuffer, op = Op.SUM): Request<void> {
    return this.collective.start(reductionPlan(this.collective, 'exscan', send, recv, op, 'iexscan'));
  }

  /** Prepares an `exscan` to be started many times. */
  exscanInit(send: InPlace<MessageBuffer>, recv: MessageBuffer, op = Op.SUM): PersistentRequest<void> {
    return this.collective.prepare(reductionPlan(this.collective, 'exscan', send, recv, op, 'exscanInit'));
  }
}
