// Values as bytes, for the way to another process. Node's channel could carry them as they are, but it parts views of
// one buffer, turns a Blob into {}, and ends the receiving process on what it cannot read back.
import { createRequire } from 'node:module';
import type * as V8 from 'node:v8';

/** The channel reads a message's length as a signed 32-bit number. This leaves room for what goes with the value. */
const MOST_BYTES = 2 ** 31 - 2 ** 20;

let loaded: typeof V8 | undefined;
// On first use, since every rank loads this file.
const v8 = (): typeof V8 => (loaded ??= createRequire(import.meta.url)('node:v8') as typeof V8);

export function encode(value: unknown): Uint8Array {
  const serializer = new (v8().Serializer)();
  serializer.writeHeader();
  serializer.writeValue(value);
  const bytes = serializer.releaseBuffer();
  if (bytes.length <= MOST_BYTES) return bytes;
  throw new RangeError(`It has ${bytes.length} bytes, and at most ${MOST_BYTES} can pass between processes.`);
}

export function decode(bytes: Uint8Array): unknown {
  const deserializer = new (v8().Deserializer)(bytes);
  deserializer.readHeader();
  return deserializer.readValue();
}
