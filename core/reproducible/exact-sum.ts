import type { Reduction } from '../contracts/algorithm.js';
import { Datatype } from '../datatypes/datatype.js';
import type { Region } from '../memory/region.js';
import { Op } from '../ops/op.js';
import { ALL_LIMBS, firstLimbOf, LIMBS_TOUCHED, round, spread } from './limbs.js';
import { floatsOf, type FloatClass, type Widening } from './widening.js';

/** The limbs that a vector touches, as the negated first and the end, so that `Op.MAX` joins those of the ranks. */
export function limbRange(items: Region, View: FloatClass): Int32Array {
  const values = floatsOf(items, View);
  let [least, greatest] = [Infinity, 0];
  for (let i = 0; i < values.length; i++) {
    const magnitude = Math.abs(values[i]);
    if (magnitude > 0 && magnitude < least) least = magnitude;
    if (magnitude < Infinity && magnitude > greatest) greatest = magnitude;
  }
  if (greatest === 0) return Int32Array.of(-ALL_LIMBS, 0);
  return Int32Array.of(-firstLimbOf(least), firstLimbOf(greatest) + LIMBS_TOUCHED);
}

/** The limbs that any vector of a class can touch. */
export function fullLimbRange(View: FloatClass): Int32Array {
  if (View === Float64Array) return Int32Array.of(0, ALL_LIMBS);
  return Int32Array.of(-firstLimbOf(2 ** -149), firstLimbOf(2 ** 127) + LIMBS_TOUCHED);
}

/**
 * A floating-point sum that is rounded only once. A wide item is one double for what limbs cannot hold (infinities,
 * NaN and the sign of zero, which floating-point addition treats alike in any order), and then the limbs.
 */
export class ExactSum implements Widening {
  readonly reduction: Reduction = Op.reduction(Op.SUM, Datatype.FLOAT64, 'reduce');
  private readonly first: number;
  private readonly limbs: number;

  constructor(
    private readonly View: FloatClass,
    [negatedFirst, end]: Int32Array,
  ) {
    this.first = 0 - negatedFirst;
    this.limbs = Math.max(end - this.first, 0);
  }

  wideBytes(bytes: number): number {
    return (bytes / this.View.BYTES_PER_ELEMENT) * (1 + this.limbs) * 8;
  }

  widen(items: Region, wide: Region): void {
    const values = floatsOf(items, this.View);
    const words = floatsOf(wide, Float64Array) as Float64Array;
    for (let i = 0, at = 0; i < values.length; i++, at += 1 + this.limbs) {
      const x = values[i];
      if (x !== 0 && Number.isFinite(x)) spread(x, words, at + 1 - this.first);
      else words[at] = x;
    }
  }

  narrow(wide: Region, items: Region): void {
    const values = floatsOf(items, this.View);
    const words = floatsOf(wide, Float64Array) as Float64Array;
    const single = this.View === Float32Array;
    for (let i = 0, at = 0; i < values.length; i++, at += 1 + this.limbs) {
      const special = words[at];
      values[i] = Object.is(special, 0) ? round(words, at + 1, this.first, this.limbs, single) : special;
    }
  }
}
