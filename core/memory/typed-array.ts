/**
 * Any of JavaScript's typed arrays, Node's `Buffer` included.
 * @group Programs
 */
export type TypedArray =
  | Int8Array
  | Uint8Array
  | Uint8ClampedArray
  | Int16Array
  | Uint16Array
  | Int32Array
  | Uint32Array
  | Float32Array
  | Float64Array
  | BigInt64Array
  | BigUint64Array;

/**
 * The class of a typed array, such as `Float64Array`.
 * @group Programs
 */
export interface TypedArrayClass<T extends TypedArray = TypedArray> {
  /** Views part of a buffer. */
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): T;
  /** The size of one element. */
  readonly BYTES_PER_ELEMENT: number;
}

const readTag = Object.getOwnPropertyDescriptor(Object.getPrototypeOf(Int8Array.prototype), Symbol.toStringTag)!.get!;

/** The built-in class name of a typed array from any realm, or undefined for another value. */
export function typedArrayName(value: unknown): string | undefined {
  return readTag.call(value);
}
