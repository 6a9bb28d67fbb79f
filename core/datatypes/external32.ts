// external32 is the standard's portable format. Every predefined type here has the same size in it, so only the order
// of the bytes within each number differs.
import { endianness } from 'node:os';
import { Memory } from '../memory/memory.js';
import { Region, type MessageBuffer } from '../memory/region.js';
import { Arguments } from './arguments.js';
import { repeat } from './dataloop.js';
import type { Datatype } from './datatype.js';
import { allocateBytes, packedBytes } from './packed-bytes.js';
import { walk } from './walk.js';

const STAGE_BYTES = 32 * 1024;
/** From this length Node's native swap is faster than a loop. */
const LONG_SWAP = 256;
const BIG_ENDIAN = endianness() === 'BE';
let stage: Memory | undefined;

/**
 * Packs a buffer in the external32 format, which is big-endian and has no padding.
 * @group Programs
 */
export function packExternal(buffer: MessageBuffer): Uint8Array<ArrayBuffer> {
  const items = Region.of(buffer, 'packExternal');
  const bytes = allocateBytes(new Arguments('packExternal'), items.bytes);
  convert(Region.over(bytes, 0, bytes.length), items, items);
  return bytes;
}

/**
 * Packs a buffer in the external32 format at `position` of an existing array.
 * @returns The position after the last byte written.
 * @group Programs
 */
export function packExternalInto(buffer: MessageBuffer, bytes: Uint8Array, position = 0): number {
  const items = Region.of(buffer, 'packExternalInto');
  convert(packedBytes(new Arguments('packExternalInto'), bytes, position, items.bytes), items, items);
  return position + items.bytes;
}

/**
 * Fills a buffer from external32 bytes at `position`, which are left unchanged.
 * @returns The position after the last byte read.
 * @group Programs
 */
export function unpackExternal(bytes: Uint8Array, buffer: MessageBuffer, position = 0): number {
  const items = Region.of(buffer, 'unpackExternal');
  convert(items, packedBytes(new Arguments('unpackExternal'), bytes, position, items.bytes), items);
  return position + items.bytes;
}

/** Copies a stream with the signature of `items`, reversing each number on the way. */
function convert(target: Region, source: Region, items: Region): void {
  stage ??= Memory.allocate(STAGE_BYTES);
  for (let done = 0; done < items.bytes;) {
    const staged = Math.min(STAGE_BYTES, items.bytes - done);
    source.pack(done, staged, stage, 0);
    const whole = BIG_ENDIAN ? staged : swapNumbers(stage, items, done, staged);
    target.unpack(done, whole, stage, 0);
    done += whole;
  }
}

/** Reverses the numbers in staged bytes that begin at `from` of the stream. Returns where the last whole one ends. */
function swapNumbers(memory: Memory, { type, count }: Region, from: number, length: number): number {
  if (type.element?.arrayClass) return swapRun(memory, 0, length, type.element);
  let at = 0;
  walk(repeat(count, type.extent, type.typedLayout.loop), 0, from, from + length, {
    block: (_offset, bytes, element) => void (at += swapRun(memory, at, bytes, element!)),
  });
  return at;
}

function swapRun({ u8, view }: Memory, at: number, length: number, element: Datatype): number {
  const width = element.arrayClass!.BYTES_PER_ELEMENT;
  const whole = length - (length % width);
  if (width === 1) return whole;
  if (whole >= LONG_SWAP) {
    const run = Buffer.from(view.buffer, at, whole);
    if (width === 8) run.swap64();
    else if (width === 4) run.swap32();
    else run.swap16();
    return whole;
  }
  for (let number = at; number < at + whole; number += width) {
    for (let low = number, high = number + width - 1; low < high; low++, high--) {
      const byte = u8[low];
      u8[low] = u8[high];
      u8[high] = byte;
    }
  }
  return whole;
}
