import { Datatype } from '../datatypes/datatype.js';
import { Segment } from '../datatypes/segment.js';
import { MpiError, show } from '../errors.js';
import { bufferGone, copyBytes } from './copy.js';
import { copyFromMemory, copyToMemory } from './dense-copy.js';
import { Memory } from './memory.js';
import { typedArrayName, type TypedArray } from './typed-array.js';

/**
 * Part of an array, or an array laid out by a datatype.
 * @group Programs
 */
export interface TypedBuffer {
  /** The memory. */
  readonly data: TypedArray;
  /** The layout of one item. Defaults to the type of the array's elements. */
  readonly type?: Datatype;
  /** How many items. Defaults to as many as fit in `data`. */
  readonly count?: number;
  /** Where the first item's origin lies, in bytes from the start of `data`. Defaults to 0. */
  readonly offset?: number;
}

/**
 * What a call sends from or receives into.
 * @group Programs
 */
export type MessageBuffer = TypedArray | TypedBuffer;

const RELAY_BYTES = 32 * 1024;
let relay: Memory | undefined;

/**
 * A checked buffer, seen as the stream of its packed bytes. Devices and algorithms move any layout through it, a
 * piece at a time, without knowing the datatype. Its methods trust their ranges.
 * @group Plugins
 */
export class Region {
  /** The memory that holds the items. */
  readonly data: TypedArray;
  /** The first item's origin, in bytes from the start of `data`. */
  readonly origin: number;
  /** The layout of one item. */
  readonly type: Datatype;
  /** How many items the program described. A slice keeps the count of the whole. */
  readonly count: number;
  /** The length of the packed stream. */
  readonly bytes: number;
  /** Whether the stream is one run of `data`, beginning at `start`. */
  readonly dense: boolean;
  /** Where the stream begins: a byte of `data` if dense, otherwise a position among the packed items. */
  readonly start: number;
  private segment: Segment | undefined;

  private constructor(
    data: TypedArray,
    origin: number,
    type: Datatype,
    count: number,
    bytes: number,
    dense: boolean,
    start: number,
  ) {
    this.data = data;
    this.origin = origin;
    this.type = type;
    this.count = count;
    this.bytes = bytes;
    this.dense = dense;
    this.start = start;
    this.segment = undefined;
  }

  /** Checks a program's buffer; `call` names the caller in an error. */
  static of(buffer: MessageBuffer, call: string): Region {
    const name = typedArrayName(buffer);
    if (name === undefined) return Region.described(buffer as TypedBuffer, call);
    const data = buffer as TypedArray;
    const type = name === 'Float64Array' ? Datatype.FLOAT64 : Datatype.of(data);
    return new Region(data, 0, type, data.length, data.length * type.size, true, 0);
  }

  /** Views `bytes` bytes of an array from byte `at`, unchecked. */
  static over(data: TypedArray, at: number, bytes: number): Region {
    return new Region(data, at, Datatype.BYTE, bytes, bytes, true, at);
  }

  /** Allocates zeroed private memory. */
  static allocate(bytes: number): Region {
    // Doubles, because Node 20 limits an array to 2^32 elements.
    return Region.over(new Float64Array(Math.ceil(bytes / 8)), 0, bytes);
  }

  private static described(buffer: TypedBuffer, call: string): Region {
    if (typedArrayName(buffer?.data) === undefined) {
      const remedy = 'Pass a typed array or { data, type, count?, offset? }; other values go by the Value calls.';
      const described = typeof buffer === 'object' && buffer !== null && 'data' in buffer;
      const problem = described ? `The buffer's data is ${show(buffer.data)}.` : `The buffer is ${show(buffer)}.`;
      throw new MpiError('MPI_ERR_BUFFER', problem, remedy, { call });
    }
    const { data, type = Datatype.of(data), offset = 0 } = buffer;
    if (!(type instanceof Datatype)) {
      throw new MpiError('MPI_ERR_TYPE', `The buffer's type is ${show(type)}.`, 'Pass a Datatype.', { call });
    }
    if (!Number.isSafeInteger(offset) || offset < 0 || offset > data.byteLength) {
      const remedy = `Give a whole number of bytes from 0 to ${data.byteLength}.`;
      throw new MpiError('MPI_ERR_BUFFER', `The buffer's offset is ${show(offset)}.`, remedy, { call });
    }
    const count = buffer.count ?? countThatFits(type, data.byteLength - offset);
    if (!Number.isSafeInteger(count) || count < 0 || !Number.isSafeInteger(count * type.size)) {
      throw new MpiError('MPI_ERR_COUNT', `The count is ${show(count)}.`, 'Give a whole number from 0.', { call });
    }
    const bytes = count * type.size;
    if (bytes > 0) checkSpan(data, offset, type, count, call);
    const dense = type.dense || bytes === 0;
    return new Region(data, offset, type, count, bytes, dense, dense && bytes > 0 ? offset + type.trueLb : 0);
  }

  /** Views `bytes` of the stream from position `from`. */
  slice(from: number, bytes: number): Region {
    return new Region(this.data, this.origin, this.type, this.count, bytes, this.dense, this.start + from);
  }

  /** Copies `length` bytes of the stream, from position `from`, to byte `at` of `target`. */
  pack(from: number, length: number, target: Memory, at: number): void {
    if (length === 0) return;
    if (this.data.length === 0) throw bufferGone();
    if (this.dense) copyToMemory(this.data, this.start + from, length, target, at);
    else this.cursor().pack(this.start + from, length, target, at);
  }

  /** Fills `length` bytes of the stream, from position `from`, with those at byte `at` of `source`. */
  unpack(from: number, length: number, source: Memory, at: number): void {
    if (length === 0) return;
    // A store into an array that has lost its memory would be dropped without a word.
    if (this.data.length === 0) throw bufferGone();
    if (this.dense) copyFromMemory(this.data, this.start + from, length, source, at);
    else this.cursor().unpack(this.start + from, length, source, at);
  }

  /** Fills the stream from another's, as far as the shorter goes. Does nothing if they are the same bytes. */
  copyFrom(source: Region): void {
    const bytes = Math.min(this.bytes, source.bytes);
    const dense = this.dense && source.dense;
    const sameLayout = dense || (this.type === source.type && this.origin === source.origin);
    if (sameLayout && this.data === source.data && this.start === source.start) return;
    if (dense && bytes > 256) return copyBytes(this.data, this.start, source.data, source.start, bytes);
    relay ??= Memory.allocate(RELAY_BYTES);
    for (let done = 0; done < bytes; done += RELAY_BYTES) {
      const length = Math.min(bytes - done, RELAY_BYTES);
      source.pack(done, length, relay, 0);
      this.unpack(done, length, relay, 0);
    }
  }

  /** Whether two dense regions begin at the same byte of one array, as `send` and `recv` do in a call in place. */
  coincides(other: Region): boolean {
    return this.data === other.data && this.start === other.start;
  }

  /** A packed private copy. */
  snapshot(): Region {
    const copy = Region.allocate(this.bytes);
    copy.copyFrom(this);
    return copy;
  }

  private cursor(): Segment {
    return (this.segment ??= new Segment(this.data, this.origin, this.type, this.count));
  }
}

/** At least one for an array that is not empty, so that a type too large for it is reported and not skipped. */
function countThatFits(type: Datatype, room: number): number {
  if (room === 0 || type.size === 0) return 0;
  if (type.extent <= 0) return 1;
  return Math.max(1, Math.floor((room - type.trueLb - type.trueExtent) / type.extent) + 1);
}

function checkSpan(data: TypedArray, offset: number, type: Datatype, count: number, call: string): void {
  const reach = (count - 1) * type.extent;
  const first = offset + type.trueLb + Math.min(reach, 0);
  const end = offset + type.trueLb + type.trueExtent + Math.max(reach, 0);
  if (first >= 0 && end <= data.byteLength) return;
  const problem = `${count} of ${type.name} span bytes ${first} to ${end}, but the array has ${data.byteLength}.`;
  throw new MpiError('MPI_ERR_BUFFER', problem, 'Use a larger array, or correct the count, type or offset.', { call });
}
