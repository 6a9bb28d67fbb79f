// Checks the arguments of a one-sided operation, and puts them in the form that targets take.
import type { WindowAccess } from '../contracts/one-sided.js';
import { Datatype } from '../datatypes/datatype.js';
import { MpiError, show } from '../errors.js';
import type { Region } from '../memory/region.js';
import { Op } from '../ops/op.js';
import { endByte, firstByte, type Place } from './exposure.js';

/**
 * Items of any datatype in a target's window.
 * @group Programs
 */
export interface TargetLayout {
  /** Where the first item's origin lies, in the target's displacement units. Defaults to 0. */
  readonly disp?: number;
  /** The layout of one item. Defaults to the type of the buffer's elements. */
  readonly type?: Datatype;
  /** How many items. Defaults to as many as the buffer has data for. */
  readonly count?: number;
}

/**
 * Where an operation acts in its target's window. A number is a displacement, from which the buffer's elements lie
 * side by side; those of a buffer that mixes several types lie as they do in the buffer.
 * @group Programs
 */
export type Displacement = number | TargetLayout;

/** A call's buffers and operator. */
export type Operands = Pick<WindowAccess, 'kind' | 'origin' | 'result' | 'compare' | 'op'>;

/** What every rank knows of each part of a window. */
export interface Extent {
  /** Infinite in a dynamic window. */
  readonly bytes: number;
  readonly unit: number;
}

function placeOf(where: Displacement, buffer: Region, unit: number, call: string): Place {
  const layout: TargetLayout = typeof where === 'object' && where !== null ? where : { disp: where };
  const { disp = 0, type = buffer.type.element ?? buffer.type } = layout;
  if (!Number.isSafeInteger(disp) || Array.isArray(where) || ArrayBuffer.isView(where)) {
    const problem = `The displacement is ${show(Number.isSafeInteger(disp) ? where : disp)}.`;
    throw new MpiError('MPI_ERR_DISP', problem, 'Give a whole number, or { disp, type, count }.', { call });
  }
  if (!(type instanceof Datatype)) {
    throw new MpiError('MPI_ERR_TYPE', `The target's type is ${show(type)}.`, 'Pass a Datatype.', { call });
  }
  const count = layout.count ?? (buffer.bytes === 0 ? 0 : buffer.bytes / type.size);
  if (!Number.isSafeInteger(count) || count < 0 || !Number.isSafeInteger(count * type.size)) {
    const problem =
      layout.count === undefined
        ? `The buffer's ${buffer.bytes} bytes are no whole number of the target's ${type.name}.`
        : `The target's count is ${show(count)}.`;
    throw new MpiError('MPI_ERR_COUNT', problem, 'Give the target a whole count from 0.', { call });
  }
  return { offset: disp * unit, type, count };
}

function checkRange(place: Place, rank: number, { bytes }: Extent, call: string): void {
  const [first, end] = [firstByte(place), endByte(place)];
  if (first >= 0 && end <= Math.min(bytes, Number.MAX_SAFE_INTEGER) && Number.isSafeInteger(place.offset)) return;
  const size = bytes === Infinity ? 'dynamic window' : `window, which has ${bytes}`;
  const problem = `The operation spans bytes ${first} to ${end} of rank ${rank}'s ${size}.`;
  throw new MpiError('MPI_ERR_RMA_RANGE', problem, 'Correct the displacement, count or type.', { call });
}

function checkFit(source: number, room: number, what: string, call: string): void {
  if (source <= room) return;
  const problem = `The operation moves ${source} bytes, and the ${what} holds ${room}.`;
  throw new MpiError('MPI_ERR_TRUNCATE', problem, 'Make the counts and types of both sides agree.', { call });
}

function checkElements({ origin, result, compare }: Operands, { element, name }: Datatype, call: string): void {
  const odd = [origin, result, compare].find((buffer) => buffer !== undefined && buffer.type.element !== element);
  if (element !== undefined && odd === undefined) return;
  const problem = `The target is ${name}${odd === undefined ? '' : `, and a buffer is ${odd.type.name}`}.`;
  throw new MpiError('MPI_ERR_TYPE', problem, 'Build all from the same one predefined type.', { call });
}

export function checkOp(op: Op, fetches: boolean, call: string): Op {
  if (op instanceof Op && op.name !== 'user' && (fetches || op !== Op.NO_OP)) return op;
  const remedy = `Pass a predefined Op${fetches ? '' : ' other than NO_OP'}, such as Op.SUM or Op.REPLACE.`;
  throw new MpiError('MPI_ERR_OP', `The operator is ${op instanceof Op ? op.name : show(op)}.`, remedy, { call });
}

/** Refuses a buffer that is not exactly one predefined element. */
export function single(buffer: Region, call: string): Region {
  if (buffer.bytes === buffer.type.element?.size) return buffer;
  const problem = `A buffer holds ${buffer.count} of ${buffer.type.name}, and this call takes one element.`;
  throw new MpiError('MPI_ERR_COUNT', problem, 'Pass an array of length 1, or { data, count: 1 }.', { call });
}

/** The checked operation, or undefined if it moves nothing. */
export function accessOf(
  operands: Operands,
  rank: number,
  where: Displacement,
  extent: Extent,
  call: string,
  complete: (error?: MpiError) => void,
): WindowAccess | undefined {
  const { kind, origin, result, compare, op } = operands;
  const place = placeOf(where, origin ?? result!, extent.unit, call);
  let { offset, type, count } = place;
  const bytes = origin?.bytes ?? count * type.size;
  checkFit(bytes, count * type.size, 'target', call);
  if (result !== undefined) checkFit(bytes, result.bytes, 'result', call);
  if (bytes === 0) return undefined;
  checkRange(place, rank, extent, call);
  if (kind === 'accumulate' || kind === 'compareAndSwap') checkElements(operands, type, call);
  if (op !== undefined && op !== Op.REPLACE && op !== Op.NO_OP) Op.reduction(op, type.element!, call);
  if (type.dense) {
    const element = type.element?.dense ? type.element : op === undefined ? Datatype.BYTE : type;
    if (element !== type) [offset, count, type] = [offset + type.trueLb, (count * type.size) / element.size, element];
  }
  return { kind, offset, type, count, bytes, origin, result: result?.slice(0, bytes), compare, op, complete };
}
