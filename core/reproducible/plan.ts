// Reductions whose bits do not depend on the order in which an algorithm combines the operands.
import type { Collective } from '../collectives/collective.js';
import type { Exchange } from '../collectives/exchange.js';
import { SinglePlan } from '../collectives/plan.js';
import type { CollectiveCalls, Steps } from '../contracts/algorithm.js';
import { Datatype } from '../datatypes/datatype.js';
import { MpiError } from '../errors.js';
import { Region } from '../memory/region.js';
import { Op } from '../ops/op.js';
import { Carried } from './carried.js';
import { ExactSum, fullLimbRange, limbRange } from './exact-sum.js';
import { operandsOf, widenedRounds, type ReducingOperation } from './rounds.js';
import { floatsOf, type FloatClass } from './widening.js';

/** Up to this size, sending every limb costs less than agreeing on which are needed. */
const SHORT_BYTES = 64;
const LARGEST_WIDE_ITEM = 2 ** 28;

class ReproduciblePlan<O extends ReducingOperation> extends SinglePlan<O> {
  constructor(
    { name, operation, call, bytes }: SinglePlan<O>,
    private readonly op: Op,
    /** The class of the numbers, if a predefined operator works on plain floating-point ones. */
    private readonly View: FloatClass | undefined,
  ) {
    super(name, operation, call, bytes);
  }

  override begin(exchange: Exchange): Steps {
    this.before?.();
    return this.steps(exchange);
  }

  private *steps(exchange: Exchange): Steps {
    const { operation, call, op, View } = this;
    const { rank, size } = exchange;
    if (op === Op.MAX || op === Op.MIN) yield* exchange.phase(operation, call, this.bytes);
    else if (op === Op.SUM) yield* widenedRounds(exchange, operation, call, yield* this.exactSum(exchange, View!));
    else yield* widenedRounds(exchange, operation, call, new Carried(call.reduction, rank, size));
    if (View === undefined || operandsOf(operation, call, rank, size) === 0) return;
    // Which NaN the hardware passes on depends on the order of its operands.
    const result = floatsOf(call.recv, View);
    for (let i = 0; i < result.length; i++) if (Number.isNaN(result[i])) result[i] = NaN;
  }

  private *exactSum(exchange: Exchange, View: FloatClass): Generator<number | void, ExactSum, void> {
    if (this.bytes <= SHORT_BYTES) return new ExactSum(View, fullLimbRange(View));
    const range = limbRange(this.call.send, View);
    const data = Region.of(range, this.name);
    const reduction = Op.reduction(Op.MAX, Datatype.INT32, this.name);
    yield* exchange.phase('allreduce', { send: data, recv: data, reduction }, data.bytes);
    return new ExactSum(View, range);
  }
}

/** The plan of a reduction of items of `type`, made reproducible if the setting asks for that. */
export function reproducibleIfSet<O extends ReducingOperation>(
  team: Collective,
  plan: SinglePlan<O>,
  op: Op,
  type: Datatype,
): SinglePlan<O> {
  if (!team.port.runtime.selector.settings.reproducible || plan.bytes === 0) return plan;
  const predefined = op.name !== 'user';
  // Integers wrap around, so their operators are exact as they are.
  if (predefined && !/FLOAT|COMPLEX/.test(type.element!.name)) return plan;
  const { itemBytes } = (plan.call as CollectiveCalls['allreduce']).reduction;
  const wideBytes = itemBytes * team.size * (plan.operation === 'reduceScatter' ? team.size : 1);
  if (!predefined && wideBytes > LARGEST_WIDE_ITEM) {
    const problem = `To be reproducible, items of ${itemBytes} bytes on ${team.size} ranks need over 256 MiB each.`;
    const remedy = 'Use a type with smaller items, or turn collectives.reproducible off.';
    throw new MpiError('MPI_ERR_NO_MEM', problem, remedy, { call: plan.name });
  }
  return new ReproduciblePlan(plan, op, predefined ? (type.element!.arrayClass as FloatClass | undefined) : undefined);
}
