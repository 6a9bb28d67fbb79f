// Turns the buffers of collective calls, which hold a block for each rank, into regions.
import { Datatype } from '../datatypes/datatype.js';
import { MpiError, show } from '../errors.js';
import { Region, type MessageBuffer, type TypedBuffer } from '../memory/region.js';
import { typedArrayName, type TypedArray } from '../memory/typed-array.js';

/**
 * A buffer with a block of its own size for each rank.
 * @group Programs
 */
export interface VaryingBuffer {
  /** The memory. */
  readonly data: TypedArray;
  /** The layout of one item. Defaults to the type of the array's elements. */
  readonly type?: Datatype;
  /** The items in each rank's block. */
  readonly counts: ArrayLike<number>;
  /** Where each block starts, in extents of the type. By default they follow one another. */
  readonly displs?: ArrayLike<number>;
  /** What the displacements count from, in bytes from the start of `data`. Defaults to 0. */
  readonly offset?: number;
}

/**
 * A buffer with a block of its own size and type for each rank.
 * @group Programs
 */
export interface MixedBuffer {
  /** The memory. */
  readonly data: TypedArray;
  /** The layout of the items in each rank's block. */
  readonly types: readonly Datatype[];
  /** The items in each rank's block. */
  readonly counts: ArrayLike<number>;
  /** Where each block starts, in bytes. */
  readonly displs: ArrayLike<number>;
}

/** A buffer of equal blocks. As in MPI, an explicit count is that of one block. */
export function equalBlocks(buffer: MessageBuffer, blocks: number, call: string): Region {
  const region = Region.of(buffer, call);
  if (region.data !== buffer && 'counts' in buffer) {
    const remedy = 'Give one count for all blocks, or use the form of the call that ends in v.';
    throw new MpiError('MPI_ERR_COUNT', 'The buffer has counts, but this call takes equal blocks.', remedy, { call });
  }
  if (region.data !== buffer && (buffer as TypedBuffer).count !== undefined) {
    return Region.of({ ...(buffer as TypedBuffer), count: region.count * blocks }, call);
  }
  if (blocks === 0 || region.count % blocks === 0) return region;
  const problem = `A buffer of ${region.count} items does not divide among ${blocks} ranks.`;
  throw new MpiError('MPI_ERR_COUNT', problem, 'Resize it, or give the count of one block.', { call });
}

/** The region of some sizes or other numbers that the core exchanges for itself. */
export const bytesIn = (numbers: Float64Array): Region => Region.over(numbers, 0, numbers.byteLength);

/** Cuts a region into equal pieces. */
export function piecesOf(all: Region, blocks: number): Region[] {
  const bytes = all.bytes / blocks;
  return Array.from({ length: blocks }, (_, i) => all.slice(i * bytes, bytes));
}

/** Cuts a region into pieces of the given sizes. */
export function cut(all: Region, sizes: readonly number[]): Region[] {
  let end = 0;
  return sizes.map((bytes) => all.slice((end += bytes) - bytes, bytes));
}

/** An empty block may lie anywhere, even outside the array. */
function blockAt(data: TypedArray, type: Datatype, count: number, offset: number, call: string): Region {
  return Region.of({ data, type, count, offset: count * type.size === 0 ? 0 : offset }, call);
}

function dataOf(buffer: VaryingBuffer | MixedBuffer, shape: string, call: string): TypedArray {
  if (buffer?.data !== undefined) return buffer.data;
  const remedy = `Pass ${shape}, with a count for each rank.`;
  throw new MpiError('MPI_ERR_BUFFER', `The buffer is ${show(buffer)}.`, remedy, { call });
}

export function varyingBlocks(buffer: VaryingBuffer, blocks: number, call: string): Region[] {
  const { data, type } = Region.of(
    { data: dataOf(buffer, '{ data, counts, displs? }', call), type: buffer.type, count: 0 },
    call,
  );
  const { counts, displs, offset = 0 } = buffer;
  checkList(counts, 'counts', blocks, call);
  if (displs !== undefined) checkList(displs, 'displs', blocks, call);
  let next = 0;
  return Array.from(counts, (count, i) => {
    const displacement = displs === undefined ? next : displs[i];
    next += count;
    return blockAt(data, type, count, offset + displacement * type.extent, call);
  });
}

export function mixedBlocks(buffer: MixedBuffer, blocks: number, call: string): Region[] {
  const { data } = Region.of({ data: dataOf(buffer, '{ data, counts, displs, types }', call) }, call);
  const { counts, displs, types } = buffer;
  checkList(counts, 'counts', blocks, call);
  checkList(displs, 'displs', blocks, call);
  if (!Array.isArray(types) || types.length !== blocks || !types.every((type) => type instanceof Datatype)) {
    throw new MpiError('MPI_ERR_TYPE', 'The types are not one for each rank.', `Give ${blocks} datatypes.`, { call });
  }
  return types.map((type, i) => blockAt(data, type, counts[i], displs[i], call));
}

export function checkList(list: ArrayLike<number>, name: string, length: number, call: string): void {
  const isList = Array.isArray(list) || typedArrayName(list) !== undefined;
  let problem: string | undefined;
  if (!isList) problem = `The ${name} are ${show(list)}.`;
  else if (list.length !== length) problem = `There are ${list.length} ${name}.`;
  else {
    const bad = Array.from(list).findIndex((n) => !Number.isSafeInteger(n) || (n < 0 && name === 'counts'));
    if (bad >= 0) problem = `${name}[${bad}] is ${show(list[bad])}.`;
  }
  if (problem === undefined) return;
  const code = name === 'counts' ? 'MPI_ERR_COUNT' : 'MPI_ERR_ARG';
  throw new MpiError(code, problem, `Give an array of ${length} whole numbers, one for each rank.`, { call });
}

/** Refuses two buffers that disagree on how much this rank contributes or gets. */
export function checkSameSize(sendBytes: number, recvBytes: number, call: string): void {
  if (sendBytes === recvBytes) return;
  const problem = `The send buffer has ${sendBytes} bytes for a rank, and the receive buffer ${recvBytes}.`;
  const code = sendBytes > recvBytes ? 'MPI_ERR_TRUNCATE' : 'MPI_ERR_COUNT';
  throw new MpiError(code, problem, 'Make the two agree.', { call });
}

/**
 * Whether two descriptions of one array name the same bytes, which then counts as `IN_PLACE`. Refuses a partial overlap.
 * Different views of one buffer are not compared, as asking a small array for its buffer is slow.
 */
export function coincide(send: Region, recv: Region, call: string): boolean {
  if (send.data !== recv.data || send.bytes === 0 || recv.bytes === 0) return false;
  const dense = send.dense && recv.dense;
  const alike = dense ? send.start === recv.start : send.type === recv.type && send.origin === recv.origin;
  if (alike && send.bytes === recv.bytes) return true;
  if (!dense || send.start + send.bytes <= recv.start || recv.start + recv.bytes <= send.start) return false;
  const remedy = 'Keep them apart, or pass IN_PLACE.';
  throw new MpiError('MPI_ERR_BUFFER', 'The send and receive buffers overlap.', remedy, { call });
}
