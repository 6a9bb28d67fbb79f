import type { Reduction } from '../contracts/algorithm.js';
import type { Region } from '../memory/region.js';

/** A form of the operands in which combining them is exactly associative and commutative. */
export interface Widening {
  /** Combines operands in the wide form. */
  readonly reduction: Reduction;
  /** The size of the wide form of so many bytes of items. It is a multiple of 8. */
  wideBytes(bytes: number): number;
  /** Writes this rank's items into `wide`, which is zeroed. */
  widen(items: Region, wide: Region): void;
  /** Reads the result from the combination of ranks 0 to `ranks - 1`, which it may overwrite. */
  narrow(wide: Region, items: Region, ranks: number): void;
}

export type FloatClass = Float32ArrayConstructor | Float64ArrayConstructor;

/** Views a dense, aligned region. */
export function floatsOf({ data, start, bytes }: Region, View: FloatClass): Float32Array | Float64Array {
  return new View(data.buffer as ArrayBuffer, data.byteOffset + start, bytes / View.BYTES_PER_ELEMENT);
}
