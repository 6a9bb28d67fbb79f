import { Region, type MessageBuffer } from '../memory/region.js';
import { Arguments } from './arguments.js';
import { checkType, type Datatype } from './datatype.js';
import { allocateBytes, packedBytes } from './packed-bytes.js';
import { checkRange, type ByteRange } from './ranges.js';
import { UserMemory, WIDEST_SPAN } from './user-memory.js';

/** Below this, a second copy costs less than making views of an array that may be new. */
const DIRECT_BYTES = 4096;

/**
 * The data of a buffer in type-map order, without gaps or a header, in this machine's byte order.
 * @group Programs
 */
export function pack(buffer: MessageBuffer): Uint8Array<ArrayBuffer> {
  const items = Region.of(buffer, 'pack');
  const bytes = allocateBytes(new Arguments('pack'), items.bytes);
  copyStream(Region.over(bytes, 0, bytes.length), items);
  return bytes;
}

/**
 * Packs a buffer, or a `range` of its packed stream, at `position` of an existing array.
 * @returns The position after the last byte written.
 * @group Programs
 */
export function packInto(buffer: MessageBuffer, bytes: Uint8Array, position = 0, range: ByteRange = {}): number {
  const check = new Arguments('packInto');
  const items = partOf(check, Region.of(buffer, 'packInto'), range);
  copyStream(packedBytes(check, bytes, position, items.bytes), items);
  return position + items.bytes;
}

/**
 * Fills a buffer, or a `range` of its packed stream, from the bytes at `position`. Gaps keep their contents.
 * @returns The position after the last byte read.
 * @group Programs
 */
export function unpack(bytes: Uint8Array, buffer: MessageBuffer, position = 0, range: ByteRange = {}): number {
  const check = new Arguments('unpack');
  const items = partOf(check, Region.of(buffer, 'unpack'), range);
  copyStream(items, packedBytes(check, bytes, position, items.bytes));
  return position + items.bytes;
}

/**
 * The exact number of bytes that `count` items pack to, natively or in external32.
 * @group Programs
 */
export function packSize(type: Datatype, count = 1): number {
  const check = new Arguments('packSize');
  const bytes = checkType(check, 'type', type).size * check.count('count', count);
  check.exact(bytes);
  return bytes;
}

/**
 * Copies from one layout to another, as packing and unpacking would, but with no temporary the size of the data.
 * The target may hold more than the source. The two may lie in one array, but must have no byte in common.
 * @returns The number of bytes copied.
 * @group Programs
 */
export function transpack(source: MessageBuffer, target: MessageBuffer): number {
  const from = Region.of(source, 'transpack');
  const into = Region.of(target, 'transpack');
  if (from.bytes > into.bytes) {
    const problem = `The source has ${from.bytes} bytes of data, but the target holds ${into.bytes}.`;
    new Arguments('transpack').fail(problem, 'Give the target a larger count.', 'MPI_ERR_TRUNCATE');
  }
  copyStream(into.slice(0, from.bytes), from);
  return from.bytes;
}

function partOf(check: Arguments, items: Region, range: ByteRange): Region {
  const [start, end] = checkRange(check, range, items.bytes);
  return items.slice(start, end - start);
}

/** Copies between streams of one length. Where just one is dense, the other packs straight to it or unpacks from it. */
function copyStream(target: Region, source: Region): void {
  if (target.dense === source.dense || source.bytes < DIRECT_BYTES) return target.copyFrom(source);
  const { data, start } = target.dense ? target : source;
  const memory = UserMemory.of(data);
  for (let done = 0; done < source.bytes; done += WIDEST_SPAN) {
    const length = Math.min(WIDEST_SPAN, source.bytes - done);
    const offset = data.byteOffset + start + done;
    memory.cover(offset, offset + length);
    if (target.dense) source.pack(done, length, memory.window, offset - memory.windowStart);
    else target.unpack(done, length, memory.window, offset - memory.windowStart);
  }
}
