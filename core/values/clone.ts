// The general encoding of a value: V8's own, except that typed arrays follow it as raw bytes.
//   word 0: format   word 1: length of V8's part   V8's part   arrays, each from a multiple of 8
import { Deserializer, Serializer } from 'node:v8';
import { copyBytes } from '../memory/copy.js';
import { Region } from '../memory/region.js';
import { typedArrayName, type TypedArray, type TypedArrayClass } from '../memory/typed-array.js';

const HEADER_BYTES = 8;
/** A smaller array is copied out of its message, so that it does not pin memory that others share. */
const SMALLEST_VIEW = 4096;
const VIEW_NAMES = [
  ...['Int8Array', 'Uint8Array', 'Uint8ClampedArray', 'Int16Array', 'Uint16Array', 'Int32Array', 'Uint32Array'],
  ...['Float32Array', 'Float64Array', 'BigInt64Array', 'BigUint64Array', 'Float16Array', 'DataView', 'Buffer'],
];

const padded = (bytes: number): number => Math.ceil(bytes / 8) * 8;

class ViewSerializer extends Serializer {
  readonly views: ArrayBufferView[] = [];

  constructor() {
    super();
    (
      this as unknown as { _setTreatArrayBufferViewsAsHostObjects(on: boolean): void }
    )._setTreatArrayBufferViewsAsHostObjects(true);
  }

  _writeHostObject(view: object): void {
    if (!ArrayBuffer.isView(view)) throw new Error(`${view.constructor.name} could not be cloned.`);
    this.writeUint32(VIEW_NAMES.indexOf(Buffer.isBuffer(view) ? 'Buffer' : (typedArrayName(view) ?? 'DataView')));
    this.writeDouble(view.byteLength);
    this.views.push(view);
  }
}

class ViewDeserializer extends Deserializer {
  constructor(
    description: Uint8Array,
    private readonly message: TypedArray,
    private position: number,
  ) {
    super(description);
  }

  _readHostObject(): ArrayBufferView {
    const name = VIEW_NAMES[this.readUint32()];
    const bytes = this.readDouble();
    let buffer = this.message.buffer;
    let offset = this.message.byteOffset + this.position;
    this.position += padded(bytes);
    if (bytes < SMALLEST_VIEW || offset % 8 !== 0) [buffer, offset] = [buffer.slice(offset, offset + bytes), 0];
    if (name === 'Buffer') return Buffer.from(buffer, offset, bytes);
    if (name === 'DataView') return new DataView(buffer, offset, bytes);
    const View = (globalThis as unknown as Record<string, TypedArrayClass>)[name];
    return new View(buffer, offset, bytes / View.BYTES_PER_ELEMENT);
  }
}

/** Encodes a value into new memory whose first byte is `format`. */
export function writeClone(value: unknown, format: number): Region {
  const serializer = new ViewSerializer();
  serializer.writeHeader();
  serializer.writeValue(value);
  const description = serializer.releaseBuffer();
  const parts = [description, ...serializer.views];
  const message = Region.allocate(parts.reduce((sum, part) => sum + padded(part.byteLength), HEADER_BYTES));
  const header = new DataView(message.data.buffer);
  header.setUint8(0, format);
  header.setUint32(4, description.length, true);
  let at = HEADER_BYTES;
  for (const part of parts) {
    copyBytes(message.data, at, part as TypedArray, 0, part.byteLength);
    at += padded(part.byteLength);
  }
  return message;
}

/** Decodes what `writeClone` made. Large typed arrays in the result are views of the message. */
export function readClone({ data, start }: Region): unknown {
  const length = new DataView(data.buffer, data.byteOffset + start).getUint32(4, true);
  const description = new Uint8Array(data.buffer, data.byteOffset + start + HEADER_BYTES, length);
  const deserializer = new ViewDeserializer(description, data, start + HEADER_BYTES + padded(length));
  deserializer.readHeader();
  return deserializer.readValue();
}
