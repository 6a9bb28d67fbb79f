// The encoding of small plain data: primitives, arrays and ordinary objects. V8's serializer takes microseconds to
// start, and JSON takes more than a short message does.

const enum Tag {
  Undefined,
  Null,
  False,
  True,
  Integer,
  Double,
  /** A length byte, then a byte for each character. */
  ShortText,
  /** A length in two bytes, then UTF-16. */
  Text,
  Array,
  Object,
}

/** Larger values go to V8's serializer, whose fixed cost matters little by then. */
export const LARGEST_PLAIN = 8192;
const MOST_OBJECTS = 64;
const LONGEST_SHORT_TEXT = 32;
const FAILED = -1;
/** No tag with its fixed part takes more. */
const LARGEST_FIXED = 2 + LONGEST_SHORT_TEXT;

/**
 * Writes a value at `at`, and returns where it ends. Returns -1 if it would pass `end`, or is not plain: that includes
 * an object which is reached twice, since it would arrive as two.
 */
export function writePlain(value: unknown, out: Buffer, at: number, end: number, seen: object[]): number {
  if (at + LARGEST_FIXED > end) return FAILED;
  if (typeof value === 'number') {
    const whole = (value | 0) === value && !Object.is(value, -0);
    out[at] = whole ? Tag.Integer : Tag.Double;
    return whole ? out.writeInt32LE(value, at + 1) : out.writeDoubleLE(value, at + 1);
  }
  if (typeof value === 'string') return writeText(value, out, at, end);
  if (typeof value === 'boolean') out[at] = value ? Tag.True : Tag.False;
  else if (value === null || value === undefined) out[at] = value === null ? Tag.Null : Tag.Undefined;
  else if (typeof value !== 'object' || seen.length === MOST_OBJECTS || seen.includes(value)) return FAILED;
  else {
    seen.push(value);
    const prototype: unknown = Object.getPrototypeOf(value);
    if (prototype === Object.prototype) return writeObject(value as Record<string, unknown>, out, at, end, seen);
    return prototype === Array.prototype ? writeArray(value as unknown[], out, at, end, seen) : FAILED;
  }
  return at + 1;
}

function writeText(text: string, out: Buffer, at: number, end: number): number {
  const { length } = text;
  if (length <= LONGEST_SHORT_TEXT) {
    let bits = 0;
    for (let i = 0; i < length; i++) bits |= out[at + 2 + i] = text.charCodeAt(i);
    out[at] = Tag.ShortText;
    out[at + 1] = length;
    if (bits < 256) return at + 2 + length;
  }
  if (at + 3 + 2 * length > end) return FAILED;
  out[at] = Tag.Text;
  return out.writeUInt16LE(length, at + 1) + out.write(text, at + 3, 'utf16le');
}

function writeArray(items: unknown[], out: Buffer, at: number, end: number, seen: object[]): number {
  const { length } = items;
  // Object.values is the quickest way to notice properties besides the items.
  if (at + length > end || Object.values(items).length !== length) return FAILED;
  out[at] = Tag.Array;
  at = out.writeUInt16LE(length, at + 1);
  for (let i = 0; i < length && at !== FAILED; i++) {
    at = items[i] === undefined && !(i in items) ? FAILED : writePlain(items[i], out, at, end, seen);
  }
  return at;
}

function writeObject(fields: Record<string, unknown>, out: Buffer, start: number, end: number, seen: object[]): number {
  let at = start + 3;
  let count = 0;
  for (const key in fields) {
    if (key === '__proto__' || !Object.prototype.hasOwnProperty.call(fields, key)) return FAILED;
    at = writePlain(key, out, at, end, seen);
    if (at !== FAILED) at = writePlain(fields[key], out, at, end, seen);
    if (at === FAILED) return FAILED;
    count++;
  }
  out[start] = Tag.Object;
  out.writeUInt16LE(count, start + 1);
  return at;
}

/** Short strings that were met before. Making a string, and then a property name of it, costs most in decoding. */
const recentTexts = new Array<string>(512).fill('');

/** Reads what `writePlain` wrote. */
export class PlainReader {
  constructor(
    private readonly bytes: Buffer,
    public at: number,
  ) {}

  read(): unknown {
    const { bytes } = this;
    switch (bytes[this.at++]) {
      case Tag.ShortText:
        return this.shortText();
      case Tag.Integer:
        return bytes.readInt32LE(this.skip(4));
      case Tag.Double:
        return bytes.readDoubleLE(this.skip(8));
      case Tag.Object: {
        const fields: Record<string, unknown> = {};
        for (let left = this.length(); left > 0; left--) fields[this.read() as string] = this.read();
        return fields;
      }
      case Tag.Array: {
        const items: unknown[] = [];
        for (let left = this.length(); left > 0; left--) items.push(this.read());
        return items;
      }
      case Tag.Text:
        return bytes.toString('utf16le', this.skip(2 * this.length()), this.at);
      case Tag.True:
        return true;
      case Tag.False:
        return false;
      case Tag.Null:
        return null;
      case Tag.Undefined:
        return undefined;
      default:
        throw new RangeError(`Byte ${this.at - 1} starts no value.`);
    }
  }

  private skip(bytes: number): number {
    return (this.at += bytes) - bytes;
  }

  private length(): number {
    return this.bytes.readUInt16LE(this.skip(2));
  }

  private shortText(): string {
    const { bytes } = this;
    const length = bytes[this.at++];
    const start = this.skip(length);
    let hash = 0;
    for (let i = 0; i < length; i++) hash = (hash * 31 + bytes[start + i]) & (recentTexts.length - 1);
    const known = recentTexts[hash];
    let same = known.length === length;
    for (let i = 0; same && i < length; i++) same = known.charCodeAt(i) === bytes[start + i];
    return same ? known : (recentTexts[hash] = bytes.toString('latin1', start, this.at));
  }
}
