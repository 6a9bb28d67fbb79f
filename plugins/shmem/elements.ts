// Checks on arrays and their elements, and room for one element of each class.
import { inspect, types } from 'node:util';
import { Datatype, MpiError, type TypedArray } from '../../core/index.js';

/**
 * What a typed array holds: `bigint` or `number`.
 * @group Programs
 */
export type ElementOf<T extends TypedArray> = T[number];

export const show = (value: unknown): string =>
  inspect(value, { depth: -1, maxStringLength: 80, maxArrayLength: 0, breakLength: Infinity });

const classOf = (array: TypedArray): string => array[Symbol.toStringTag];

export function checkArray(array: TypedArray, role: string, call: string): void {
  if (types.isTypedArray(array)) return;
  throw new MpiError('MPI_ERR_BUFFER', `The ${role} is ${show(array)}.`, 'Pass a typed array.', { call });
}

export function checkPair(dest: TypedArray, source: TypedArray, call: string): void {
  checkArray(dest, 'destination', call);
  checkArray(source, 'source', call);
  if (classOf(dest) === classOf(source)) return;
  const problem = `The destination is of class ${classOf(dest)} and the source of ${classOf(source)}.`;
  throw new MpiError('MPI_ERR_TYPE', problem, 'Pass arrays of one class.', { call });
}

export function checkRoom(array: TypedArray, length: number, role: string, call: string): void {
  if (length <= array.length) return;
  const problem = `The call spans ${length} elements, and the ${role} has ${array.length}.`;
  throw new MpiError('MPI_ERR_TRUNCATE', problem, 'Pass a longer array, or move fewer elements.', { call });
}

export function checkWhole(value: number, least: number, role: string, call: string): void {
  if (Number.isSafeInteger(value) && value >= least) return;
  throw new MpiError('MPI_ERR_ARG', `The ${role} is ${show(value)}.`, `Give a whole number from ${least}.`, { call });
}

export function checkPe(pe: number, count: number, call: string): void {
  if (Number.isInteger(pe) && pe >= 0 && pe < count) return;
  throw new MpiError('MPI_ERR_RANK', `The PE is ${show(pe)}.`, `Give one from 0 to ${count - 1}.`, { call });
}

export function checkIndex(array: TypedArray, index: number, call: string): void {
  if (Number.isInteger(index) && index >= 0 && index < array.length) return;
  const problem = `The index is ${show(index)}, and the array has ${array.length} elements.`;
  throw new MpiError('MPI_ERR_RMA_RANGE', problem, 'Give an index within the array, right after it.', { call });
}

/** Arrays of one element, for the operands and the result of an operation. */
class Cells {
  readonly operand: TypedArray;
  readonly compare: TypedArray;
  readonly result: TypedArray;
  private readonly holds: string;

  constructor(sample: TypedArray) {
    const type = Datatype.of(sample).arrayClass!;
    [this.operand, this.compare, this.result] = [0, 1, 2].map(() => new type(new ArrayBuffer(8), 0, 1));
    this.holds = typeof this.operand[0];
  }

  fill(cell: TypedArray, value: number | bigint, call: string): TypedArray {
    if (typeof value !== this.holds) {
      const problem = `The value is ${show(value)}, and the array is of class ${classOf(cell)}.`;
      throw new MpiError('MPI_ERR_TYPE', problem, `Pass a ${this.holds}.`, { call });
    }
    cell[0] = value;
    return cell;
  }
}

const cells = new Map<string, Cells>();

/** Every call is done with its cells when it returns, so one set for each class is enough. */
export function cellsFor(array: TypedArray): Cells {
  const name = classOf(array);
  return cells.get(name) ?? cells.set(name, new Cells(array)).get(name)!;
}

interface Strided {
  data: TypedArray;
  type: Datatype;
  count: number;
}

const MOST_STRIDES = 64;
const strideTypes = new Map<string, Datatype>();

/** `count` elements of an array, `stride` apart. The types are kept, as each compiles its own copy loop. */
function strided(data: TypedArray, stride: number, count: number, role: string, call: string): Strided {
  checkWhole(stride, 1, `${role}'s stride`, call);
  checkRoom(data, (count - 1) * stride + 1, role, call);
  const step = count > 1 ? stride : 1;
  const key = `${classOf(data)} ${step}`;
  if (!strideTypes.has(key)) {
    if (strideTypes.size === MOST_STRIDES) strideTypes.clear();
    strideTypes.set(key, Datatype.resized(Datatype.of(data), 0, step * data.BYTES_PER_ELEMENT));
  }
  return { data, type: strideTypes.get(key)!, count };
}

/** The destination and the source of a strided transfer, checked. */
export function stridedPair(
  dest: TypedArray,
  source: TypedArray,
  destStride: number,
  sourceStride: number,
  count: number,
  call: string,
): [Strided, Strided] {
  checkPair(dest, source, call);
  checkWhole(count, 0, 'count', call);
  return [strided(dest, destStride, count, 'destination', call), strided(source, sourceStride, count, 'source', call)];
}
