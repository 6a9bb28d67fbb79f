/** Offsets into a `Memory` fit in 31 bits, so that they can be shifted into element indices. */
const LARGEST_MEMORY = 2 ** 31 - 8;

/**
 * A stretch of bytes with a ready view of each width, so that short copies and header fields create no object.
 * Index a view with the byte offset shifted: `memory.i32[offset >> 2]`.
 * @group Plugins
 */
export class Memory {
  /** The bytes. */
  readonly u8: Uint8Array;
  /** The bytes as 16-bit integers. */
  readonly i16: Int16Array;
  /** The bytes as 32-bit integers. */
  readonly i32: Int32Array;
  /** The bytes as 64-bit integers. */
  readonly i64: BigInt64Array;
  /** The bytes as single-precision floats. */
  readonly f32: Float32Array;
  /** The bytes as doubles. */
  readonly f64: Float64Array;
  /** The bytes, for access at any alignment. */
  readonly view: DataView;

  /** Views `byteLength` bytes, under 2 GiB, from `byteOffset`, which must be a multiple of 8. */
  constructor(buffer: ArrayBufferLike, byteOffset = 0, byteLength: number = buffer.byteLength - byteOffset) {
    if (byteLength > LARGEST_MEMORY) throw new RangeError(`A Memory spans under 2 GiB, not ${byteLength} bytes.`);
    this.u8 = new Uint8Array(buffer, byteOffset, byteLength);
    this.i16 = new Int16Array(buffer, byteOffset, byteLength >> 1);
    this.i32 = new Int32Array(buffer, byteOffset, byteLength >> 2);
    this.i64 = new BigInt64Array(buffer, byteOffset, byteLength >> 3);
    this.f32 = new Float32Array(buffer, byteOffset, byteLength >> 2);
    this.f64 = new Float64Array(buffer, byteOffset, byteLength >> 3);
    this.view = new DataView(buffer, byteOffset, byteLength);
  }

  /** Allocates zeroed memory that is private to this rank. */
  static allocate(byteLength: number): Memory {
    return new Memory(new ArrayBuffer(byteLength));
  }
}
