import type { AtRoot } from '../collectives/movement-plans.js';
import {
  allgatherValuePlan,
  alltoallValuePlan,
  bcastValuePlan,
  gatherValuePlan,
  scatterValuePlan,
} from '../collectives/value-plans.js';
import {
  reduceValuePlan,
  reductionValuePlan,
  type ReducedValue,
  type ValueOp,
} from '../collectives/value-reductions.js';
import { Op } from '../ops/op.js';
import type { Request } from '../requests/request.js';
import { ReductionCollectives } from './reductions.js';

/**
 * The collective calls of a {@link Communicator} that carry anything `structuredClone` accepts, and size themselves.
 * @group Programs
 */
export abstract class ValueCollectives extends ReductionCollectives {
  /** Gives every rank the root's value. What other ranks pass is ignored. */
  bcastValue<T>(value: AtRoot<T>, root = 0): T {
    return this.collective.run(bcastValuePlan(this.collective, value as T, root, 'bcastValue'));
  }

  /** Starts a `bcastValue`. */
  ibcastValue<T>(value: AtRoot<T>, root = 0): Request<T> {
    return this.collective.start(bcastValuePlan(this.collective, value as T, root, 'ibcastValue'));
  }

  /** Gives the root every rank's value, in rank order, and the others undefined. */
  gatherValue<T>(value: T, root = 0): T[] | undefined {
    return this.collective.run(gatherValuePlan(this.collective, value, root, 'gatherValue'));
  }

  /** Starts a `gatherValue`. */
  igatherValue<T>(value: T, root = 0): Request<T[] | undefined> {
    return this.collective.start(gatherValuePlan(this.collective, value, root, 'igatherValue'));
  }

  /** Gives every rank the values of all, in rank order. */
  allgatherValue<T>(value: T): T[] {
    return this.collective.run(allgatherValuePlan(this.collective, value, 'allgatherValue'));
  }

  /** Starts an `allgatherValue`. */
  iallgatherValue<T>(value: T): Request<T[]> {
    return this.collective.start(allgatherValuePlan(this.collective, value, 'iallgatherValue'));
  }

  /** Gives rank `i` the root's `values[i]`. */
  scatterValue<T>(values: AtRoot<readonly T[]>, root = 0): T {
    return this.collective.run(scatterValuePlan(this.collective, values, root, 'scatterValue'));
  }

  /** Starts a `scatterValue`. */
  iscatterValue<T>(values: AtRoot<readonly T[]>, root = 0): Request<T> {
    return this.collective.start(scatterValuePlan(this.collective, values, root, 'iscatterValue'));
  }

  /** Sends `values[i]` to rank `i`, and returns what each rank sent here. */
  alltoallValue<T>(values: readonly T[]): T[] {
    return this.collective.run(alltoallValuePlan(this.collective, values, 'alltoallValue'));
  }

  /** Starts an `alltoallValue`. */
  ialltoallValue<T>(values: readonly T[]): Request<T[]> {
    return this.collective.start(alltoallValuePlan(this.collective, values, 'ialltoallValue'));
  }

  /** Gives the root the combination of every rank's value, and the others undefined. */
  reduceValue<T>(value: T, op: ValueOp<ReducedValue<T>> = Op.SUM, root = 0): ReducedValue<T> | undefined {
    return this.collective.run(reduceValuePlan(this.collective, value as ReducedValue<T>, op, root, 'reduceValue'));
  }

  /** Starts a `reduceValue`. */
  ireduceValue<T>(value: T, op: ValueOp<ReducedValue<T>> = Op.SUM, root = 0): Request<ReducedValue<T> | undefined> {
    return this.collective.start(reduceValuePlan(this.collective, value as ReducedValue<T>, op, root, 'ireduceValue'));
  }

  /** Gives every rank the combination of all values. With an `Op`, all must be of one type. */
  allreduceValue<T>(value: T, op: ValueOp<ReducedValue<T>> = Op.SUM): ReducedValue<T> {
    return this.collective.run(
      reductionValuePlan(this.collective, 'allreduce', value as ReducedValue<T>, op, 'allreduceValue'),
    );
  }

  /** Starts an `allreduceValue`. */
  iallreduceValue<T>(value: T, op: ValueOp<ReducedValue<T>> = Op.SUM): Request<ReducedValue<T>> {
    return this.collective.start(
      reductionValuePlan(this.collective, 'allreduce', value as ReducedValue<T>, op, 'iallreduceValue'),
    );
  }

  /** Gives each rank the combination of the values up to and including its own. */
  scanValue<T>(value: T, op: ValueOp<ReducedValue<T>> = Op.SUM): ReducedValue<T> {
    return this.collective.run(reductionValuePlan(this.collective, 'scan', value as ReducedValue<T>, op, 'scanValue'));
  }

  /** Starts a `scanValue`. */
  iscanValue<T>(value: T, op: ValueOp<ReducedValue<T>> = Op.SUM): Request<ReducedValue<T>> {
    return this.collective.start(
      reductionValuePlan(this.collective, 'scan', value as ReducedValue<T>, op, 'iscanValue'),
    );
  }

  /** Gives each rank the combination of the values before its own, and rank 0 undefined. */
  exscanValue<T>(value: T, op: ValueOp<ReducedValue<T>> = Op.SUM): ReducedValue<T> | undefined {
    return this.collective.run(
      reductionValuePlan(this.collective, 'exscan', value as ReducedValue<T>, op, 'exscanValue'),
    );
  }

  /** Starts an `exscanValue`. */
  iexscanValue<T>(value: T, op: ValueOp<ReducedValue<T>> = Op.SUM): Request<ReducedValue<T> | undefined> {
    return this.collective.start(
      reductionValuePlan(this.collective, 'exscan', value as ReducedValue<T>, op, 'iexscanValue'),
    );
  }
}
