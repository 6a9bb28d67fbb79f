// Turns values into messages and back. The first byte names the format.
import { Buffer } from 'node:buffer';
import { MpiError } from '../errors.js';
import { Region } from '../memory/region.js';
import { readClone, writeClone } from './clone.js';
import { LARGEST_PLAIN, PlainReader, writePlain } from './plain.js';

const PLAIN_FORMAT = 0xf1;
const CLONE_FORMAT = 0xf2;
const SLAB_BYTES = 4 * LARGEST_PLAIN;

/**
 * Plain values are cut from a slab, which is never reused: it lives until the last of them has been sent.
 * Each begins at a multiple of 8, from where it is copied in words.
 */
let slab = Buffer.alloc(0);
let slabUsed = 0;

function encodePlain(value: unknown): Region | undefined {
  if (slabUsed + LARGEST_PLAIN > slab.length) [slab, slabUsed] = [Buffer.allocUnsafeSlow(SLAB_BYTES), 0];
  const out = slab;
  const start = slabUsed;
  // The room is claimed first, since a getter of the value might send another.
  slabUsed += LARGEST_PLAIN;
  const end = writePlain(value, out, start + 1, slabUsed, []);
  if (out === slab && slabUsed === start + LARGEST_PLAIN) slabUsed = (Math.max(end, start) + 7) & -8;
  if (end < 0) return undefined;
  out[start] = PLAIN_FORMAT;
  return Region.over(out, start, end - start);
}

function decodePlain(bytes: Buffer, length: number): unknown {
  const reader = new PlainReader(bytes, 1);
  const value = reader.read();
  if (reader.at !== length) throw new RangeError('The value does not end with the message.');
  return value;
}

/** Encodes a value as it is now, into memory of its own. */
export function encodeValue(value: unknown, call: string): Region {
  const plain = encodePlain(value);
  if (plain !== undefined) return plain;
  try {
    return writeClone(value, CLONE_FORMAT);
  } catch (cause) {
    const problem = `The value cannot be sent: ${(cause as Error).message}`;
    const remedy = 'Send only what structuredClone accepts, and shared memory only through a typed array.';
    throw new MpiError('MPI_ERR_ARG', problem, remedy, { call, cause });
  }
}

/** Decodes a dense message, which the result may go on using. */
export function decodeValue(message: Region, call: string): unknown {
  const { data, start, bytes } = message;
  const head =
    Buffer.isBuffer(data) && start === 0
      ? data
      : Buffer.from(data.buffer, data.byteOffset + start, Math.min(bytes, 2 ** 30));
  let cause: unknown;
  try {
    if (bytes > 0 && head[0] === PLAIN_FORMAT) return decodePlain(head, bytes);
    if (bytes > 0 && head[0] === CLONE_FORMAT) return readClone(message);
  } catch (error) {
    cause = error;
  }
  const remedy = 'Pair sendValue with recvValue, and send with recv.';
  throw new MpiError('MPI_ERR_TYPE', `A message of ${bytes} bytes holds no value.`, remedy, {
    call,
    ...(cause ? { cause } : {}),
  });
}
