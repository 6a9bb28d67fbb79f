// Makes a window: the ranks agree that each has its memory, and hand it to those that can address it.
import { ScriptedPlan } from '../collectives/plan.js';
import { census } from '../communicators/census.js';
import { Communicator } from '../communicators/communicator.js';
import { splitPlan } from '../communicators/creation.js';
import { Datatype } from '../datatypes/datatype.js';
import { MpiError, show, type ErrorCode } from '../errors.js';
import { typedArrayName, type TypedArray, type TypedArrayClass } from '../memory/typed-array.js';
import type { Extent } from './access.js';
import { Control } from './control.js';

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
}

/** One rank's part of a window, as this rank sees it. */
export interface Part extends Extent {
  /** Present if this rank can address it and may; always for its own part, unless that is dynamic. */
  readonly data: TypedArray | undefined;
  readonly control: ArrayBufferLike | undefined;
}

/** All that the ranks have agreed on. */
export interface Blueprint {
  /** The window's own. */
  readonly comm: Communicator;
  readonly parts: readonly Part[];
  readonly numbers: readonly number[];
  /** Whether one device connects every two ranks. */
  readonly uniform: boolean;
  /** Whether any rank's device takes part in the window. */
  readonly devicesOpen: boolean;
}

const CLASSES = [Int8Array, Uint8Array, Uint8ClampedArray, Int16Array, Uint16Array, Int32Array, Uint32Array]
  .map((type): TypedArrayClass => type)
  .concat(Float32Array, Float64Array, BigInt64Array, BigUint64Array);
const FAILURES: readonly ErrorCode[] = [
  'MPI_ERR_ARG',
  'MPI_ERR_BUFFER',
  'MPI_ERR_DISP',
  'MPI_ERR_SIZE',
  'MPI_ERR_NO_MEM',
];

/** Names this rank's offers of memory. */
let offers = 0;

export function gather(comm: Communicator, own: readonly number[], call: string): number[][] {
  return comm.collective.run(new ScriptedPlan(call, (exchange) => census(exchange, own)));
}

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

function unitOf(options: WindowOptions, elementBytes: number, call: string): number {
  const unit = typeof options === 'object' ? (options?.dispUnit ?? elementBytes) : NaN;
  if (Number.isSafeInteger(unit) && unit > 0) return unit;
  const problem = Number.isNaN(unit) ? `The options are ${show(options)}.` : `dispUnit is ${show(unit)}.`;
  throw new MpiError('MPI_ERR_DISP', problem, 'Pass { dispUnit }, a whole number of bytes from 1.', { call });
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

const classIndex = (array: TypedArray): number => CLASSES.findIndex(({ name }) => name === typedArrayName(array));

/** Accepting memory blocks without progress, so each rank offers before the census and accepts after it. */
function draw(parent: Communicator, data: TypedArray | undefined, unit: number, call: string): Blueprint {
  const { runtime } = parent.port;
  const { memory } = runtime.job;
  const comm = parent.collective.run(splitPlan(parent.collective, 0, 0, call, parent.remake))!;
  const others = comm.group.members.filter((peer) => peer !== runtime.job.rank);
  const endpoints = others.map((peer) => runtime.endpoints[peer]);
  const near = new Set(
    others.filter((peer, i) => endpoints[i].oneSided?.direct && runtime.job.sharesMemory(runtime.job.rank, peer)),
  );
  const offer = data !== undefined && near.size > 0 && memory.owns(data.buffer) ? offers++ : -1;
  const control =
    offer < 0 ? new ArrayBuffer(Control.bytesFor(comm.size)) : memory.allocate(Control.bytesFor(comm.size));
  for (const peer of offer < 0 ? [] : near) {
    memory.offer(peer, `window ${offer}`, data!.buffer);
    memory.offer(peer, `window control ${offer}`, control);
  }

  const isUniform = endpoints.every((endpoint) => endpoint === endpoints[0]);
  const opens = endpoints.some(({ oneSided }) => oneSided?.open !== undefined);
  const shape = data === undefined ? [Infinity, 0, 0] : [data.byteLength, data.byteOffset, classIndex(data)];
  const rows = gather(comm, [comm.port.queue.id, +isUniform, +opens, unit, offer, ...shape], call);
  const parts = rows.map(([, , , unit, offer, bytes, start, kind], rank): Part => {
    const peer = comm.group.members[rank];
    if (rank === comm.rank) return { bytes, unit, data, control };
    if (offer < 0 || !near.has(peer)) return { bytes, unit, data: undefined, control: undefined };
    const type = CLASSES[kind];
    const theirs = new type(memory.accept(peer, `window ${offer}`), start, bytes / type.BYTES_PER_ELEMENT);
    return { bytes, unit, data: theirs, control: memory.accept(peer, `window control ${offer}`) };
  });
  return {
    comm,
    parts,
    numbers: rows.map(([number]) => number),
    uniform: rows.every((row) => row[1] === 1),
    devicesOpen: rows.some((row) => row[2] === 1),
  };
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

export function dynamic(comm: Communicator): Blueprint {
  const call = 'Win.createDynamic';
  checkComm(comm, call);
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
  const rows = gather(comm, [length, classIndex(new type(new ArrayBuffer(0), 0, 0)), offers++], call);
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
