// Reductions of the Value family: an Op works on a number or a typed array, a plain function on anything.
import { MpiError, show } from '../errors.js';
import { typedArrayName, type TypedArray } from '../memory/typed-array.js';
import { Op } from '../ops/op.js';
import type { Collective } from './collective.js';
import type { Plan } from './plan.js';
import { reduceLocal, reducePlan, reductionPlan } from './reduction-plans.js';
import { isInter, refuseScan } from './roles.js';
import { allgatherValuePlan, gatherValuePlan } from './value-plans.js';

/**
 * How values combine: an `Op` for numbers, bigints, booleans and typed arrays, or for anything an associative
 * function, which gets the lower ranks on its left.
 * @group Programs
 */
export type ValueOp<T> = Op | ((left: T, right: T) => T);

/**
 * The type of a reduction's result: `3.5` widens to `number`.
 * @group Programs
 */
export type ReducedValue<T> = T extends number ? number : T extends bigint ? bigint : T extends boolean ? boolean : T;

const INTEGER_OPS = [Op.BAND, Op.BOR, Op.BXOR, Op.LAND, Op.LOR, Op.LXOR];

function mapped<S, T>(plan: Plan<S>, convert: (result: S) => T): Plan<T> {
  return { name: plan.name, begin: (exchange) => plan.begin(exchange), end: () => convert(plan.end()) };
}

/** An array that holds a copy of the value, and the way to read it back. */
function box(value: unknown, op: Op, call: string): [array: TypedArray, unbox: () => unknown] {
  const boxed = <A extends TypedArray>(array: A, unbox: (a: A) => unknown): [A, () => unknown] => [
    array,
    () => unbox(array),
  ];
  if (typedArrayName(value) !== undefined) return boxed(Uint8Array.prototype.slice.call(value), (array) => array);
  if (typeof value === 'bigint' && value === BigInt.asIntN(64, value))
    return boxed(BigInt64Array.of(value), (a) => a[0]);
  const logical = INTEGER_OPS.includes(op);
  if (typeof value === 'boolean')
    return boxed(Int32Array.of(Number(value)), (a) => (op === Op.SUM ? a[0] : a[0] !== 0));
  if (typeof value === 'number' && !logical) return boxed(Float64Array.of(value), (a) => a[0]);
  if (Number.isSafeInteger(value)) return boxed(BigInt64Array.of(BigInt(value as number)), (a) => Number(a[0]));
  const remedy = 'An Op takes numbers, 64-bit bigints, booleans and typed arrays; otherwise pass (a, b) => result.';
  throw new MpiError('MPI_ERR_OP', `The operator cannot combine ${show(value)}.`, remedy, { call });
}

export function reduceValuePlan<T>(
  team: Collective,
  value: T,
  op: ValueOp<T>,
  root: number,
  call: string,
): Plan<T | undefined> {
  if (typeof op === 'function' || isInter(team)) {
    return mapped(gatherValuePlan(team, value, root, call), (all) => all && fold(all, op, call));
  }
  const [array, unbox] = box(value, op, call);
  return mapped(reducePlan(team, array, array, op, root, call), () =>
    team.rank === root ? (unbox() as T) : undefined,
  );
}

/** An allreduce, scan or exscan of values. */
export function reductionValuePlan<T>(
  team: Collective,
  operation: 'allreduce' | 'scan' | 'exscan',
  value: T,
  op: ValueOp<T>,
  call: string,
): Plan<T> {
  const whole = operation === 'allreduce';
  if (!whole && isInter(team)) refuseScan(call);
  const ranks = whole ? Infinity : team.rank + Number(operation === 'scan');
  if (typeof op === 'function' || isInter(team)) {
    return mapped(allgatherValuePlan(team, value, call), (all) => fold(all.slice(0, ranks), op, call) as T);
  }
  const [array, unbox] = box(value, op, call);
  return mapped(reductionPlan(team, operation, array, array, op, call), () => (ranks > 0 ? unbox() : undefined) as T);
}

/** Combines gathered values. An intercommunicator needs it for an `Op` too: the receiver has no operand to show the type. */
function fold<T>(values: readonly T[], op: ValueOp<T>, call: string): T | undefined {
  if (values.length === 0) return undefined;
  if (typeof op === 'function') return values.reduce((left, right) => op(left, right));
  const [result, unbox] = box(values.at(-1), op, call);
  for (let rank = values.length - 2; rank >= 0; rank--) reduceLocal(box(values[rank], op, call)[0], result, op);
  return unbox() as T;
}
