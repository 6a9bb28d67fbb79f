// Checks the arguments of each flavor of window, on all ranks together, and finds its memory.
import { Communicator } from '../communicators/communicator.js';
import { copyInfo, type Info } from '../communicators/info.js';
import { Datatype } from '../datatypes/datatype.js';
import { MpiError, show, suggest, type ErrorCode } from '../errors.js';
import { typedArrayName, type TypedArray, type TypedArrayClass } from '../memory/typed-array.js';
import { CLASSES, classIndex, draw, gather, nextOffer, type Blueprint } from './blueprint.js';

/**
 * How a window's memory came about.
 * @group Programs
 */
export type WindowFlavor = 'create' | 'allocate' | 'shared' | 'dynamic';

/**
 * The options of a new window.
 * @group Programs
 */
export interface WindowOptions {
  /** The bytes in one unit of a displacement into this rank's part. Defaults to the size of its elements. */
  readonly dispUnit?: number;
  /** Hints, such as `no_locks`, which `getInfo` gives back. None has any effect. */
  readonly hints?: Info;
}

const FAILURES: readonly ErrorCode[] = [
  'MPI_ERR_ARG',
  'MPI_ERR_BUFFER',
  'MPI_ERR_DISP',
  'MPI_ERR_INFO',
  'MPI_ERR_SIZE',
  'MPI_ERR_NO_MEM',
];

/** Runs a local step that may fail. If it does on any rank, all throw, so that none waits for the rest. */
function together<T>(comm: Communicator, call: string, step: () => T): T {
  let outcome: { value: T } | { error: unknown };
  try {
    outcome = { value: step() };
  } catch (error) {
    outcome = { error };
  }
  const own = 'error' in outcome ? Math.max(FAILURES.indexOf((outcome.error as MpiError).code), 0) : -1;
  const failures = gather(comm, [own], call).flat();
  if ('error' in outcome) throw outcome.error;
  const rank = failures.findIndex((failure) => failure >= 0);
  if (rank < 0) return outcome.value;
  throw new MpiError(FAILURES[failures[rank]], `The call failed on rank ${rank}.`, 'See its error.', { call });
}

export function checkComm(comm: Communicator, call: string): void {
  if (comm instanceof Communicator) return comm.port.admit(call);
  const remedy = 'Pass a communicator within one group, such as world.';
  throw new MpiError('MPI_ERR_COMM', `The communicator is ${show(comm)}.`, remedy, { call });
}

export function checkArray(array: TypedArray, call: string): TypedArray {
  if (typedArrayName(array) !== undefined) return array;
  const remedy = 'Pass a typed array, which may be empty.';
  throw new MpiError('MPI_ERR_BUFFER', `The memory is ${show(array)}.`, remedy, { call });
}

function checkOptions(options: WindowOptions, names: readonly (keyof WindowOptions)[], call: string): void {
  if (typeof options !== 'object' || options === null) {
    throw new MpiError('MPI_ERR_ARG', `The options are ${show(options)}.`, `Pass { ${names.join(', ')} }.`, { call });
  }
  const unknown = Object.keys(options).find((name) => !(names as readonly string[]).includes(name));
  if (unknown !== undefined) {
    throw new MpiError('MPI_ERR_ARG', `${show(unknown)} is not an option.`, suggest(unknown, names), { call });
  }
  copyInfo(options.hints ?? {}, call);
}

/** Checks the options, and gives the unit of displacements. */
function unitOf(options: WindowOptions, elementBytes: number, call: string): number {
  checkOptions(options, ['dispUnit', 'hints'], call);
  const unit = options.dispUnit ?? elementBytes;
  if (Number.isSafeInteger(unit) && unit > 0) return unit;
  throw new MpiError('MPI_ERR_DISP', `dispUnit is ${show(unit)}.`, 'Give a whole number of bytes from 1.', { call });
}

function bytesOf(type: TypedArrayClass, length: number, call: string): number {
  if (typeof type !== 'function' || !(type.BYTES_PER_ELEMENT > 0)) {
    throw new MpiError('MPI_ERR_ARG', `The class is ${show(type)}.`, 'Pass one such as Float64Array.', { call });
  }
  if (Number.isSafeInteger(length) && length >= 0) return length * type.BYTES_PER_ELEMENT;
  throw new MpiError('MPI_ERR_SIZE', `The length is ${show(length)}.`, 'Give a whole number from 0.', { call });
}

function orNoMemory<T>(bytes: number, call: string, allocate: () => T): T {
  try {
    return allocate();
  } catch (cause) {
    throw new MpiError('MPI_ERR_NO_MEM', `A window of ${bytes} bytes does not fit.`, 'Ask for less.', { call, cause });
  }
}

export function overArray(comm: Communicator, array: TypedArray, options: WindowOptions): Blueprint {
  const call = 'Win.create';
  checkComm(comm, call);
  const unit = together(comm, call, () => unitOf(options, Datatype.of(checkArray(array, call)).size, call));
  return draw(comm, array, unit, call);
}

export function allocated(
  comm: Communicator,
  type: TypedArrayClass,
  length: number,
  options: WindowOptions,
): Blueprint {
  const call = 'Win.allocate';
  checkComm(comm, call);
  const { memory } = comm.port.runtime.job;
  const [unit, array] = together(comm, call, () => {
    const bytes = bytesOf(type, length, call);
    const unit = unitOf(options, type.BYTES_PER_ELEMENT, call);
    return [unit, orNoMemory(bytes, call, () => new type(memory.allocate(bytes), 0, length))] as const;
  });
  return draw(comm, array, unit, call);
}

export function dynamic(comm: Communicator, options: WindowOptions): Blueprint {
  const call = 'Win.createDynamic';
  checkComm(comm, call);
  together(comm, call, () => checkOptions(options, ['hints'], call));
  return draw(comm, undefined, 1, call);
}

/** Also gives every rank's part. They follow each other in one buffer, with gaps only to align their elements. */
export function shared(
  comm: Communicator,
  type: TypedArrayClass,
  length: number,
  options: WindowOptions,
): [Blueprint, TypedArray[]] {
  const call = 'Win.allocateShared';
  checkComm(comm, call);
  const { job } = comm.port.runtime;
  const [first, ...rest] = comm.group.members;
  if (rest.some((peer) => !job.sharesMemory(first, peer))) {
    const remedy = 'Use a communicator from splitByNode.';
    throw new MpiError('MPI_ERR_RMA_SHARED', 'The ranks cannot all address the same memory.', remedy, { call });
  }
  const unit = together(comm, call, () => (bytesOf(type, length, call), unitOf(options, type.BYTES_PER_ELEMENT, call)));
  const rows = gather(comm, [length, classIndex(new type(new ArrayBuffer(0), 0, 0)), nextOffer()], call);
  let total = 0;
  const starts = rows.map(([length, kind]) => {
    const width = CLASSES[kind].BYTES_PER_ELEMENT;
    const start = Math.ceil(total / width) * width;
    total = start + length * width;
    return start;
  });

  const name = `window ${rows[0][2]}`;
  const made = together(comm, call, () => {
    if (comm.rank !== 0) return undefined;
    const buffer = orNoMemory(total, call, () => job.memory.allocate(total));
    for (const peer of rest) job.memory.offer(peer, name, buffer);
    return buffer;
  });
  const buffer = made ?? job.memory.accept(first, name);
  const arrays = rows.map(([length, kind], rank) => new CLASSES[kind](buffer, starts[rank], length));
  return [draw(comm, arrays[comm.rank], unit, call), arrays];
}
