// Turns values into messages and back. The first byte names the format. Small plain data goes as JSON, which V8
// handles ten times faster than it starts its serializer.
import { MpiError } from '../errors.js';
import { Region } from '../memory/region.js';
import { readClone, writeClone } from './clone.js';
import { isJsonSafe } from './json-safe.js';

const JSON_FORMAT = 0xf1;
const CLONE_FORMAT = 0xf2;

/** Encodes a value as it is now, into memory of its own. */
export function encodeValue(value: unknown, call: string): Region {
  if (isJsonSafe(value, [])) {
    const text = JSON.stringify(value);
    const bytes = Buffer.allocUnsafe(1 + text.length * 3);
    bytes[0] = JSON_FORMAT;
    return Region.over(bytes, 0, 1 + bytes.write(text, 1));
  }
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
    if (bytes > 0 && head[0] === JSON_FORMAT) return JSON.parse(head.toString('utf8', 1, bytes));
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
