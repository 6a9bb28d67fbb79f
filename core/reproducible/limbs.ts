// Doubles as fixed-point numbers, in which addition is exact. Limb k is a multiple of 2^(32k - 1074). It is itself
// kept in a double, so that 2^20 numbers can be added limb by limb with no carry and no rounding.

const BASE = 2 ** 32;

/** A double touches three adjacent limbs. The first is at most limb 63. */
export const LIMBS_TOUCHED = 3;
export const ALL_LIMBS = 63 + LIMBS_TOUCHED;

/** What 1 is worth in each limb, and in one more for the last carry. */
const WEIGHTS = new Float64Array(ALL_LIMBS + 1);
for (let k = 0, weight = Number.MIN_VALUE; k <= ALL_LIMBS; k++, weight *= BASE) WEIGHTS[k] = weight;

const bits = new DataView(new ArrayBuffer(8));
const digits = new Float64Array(ALL_LIMBS + 1);

/** The position of the last bit of a finite double's significand, which it leaves in `bits`. */
function positionOf(x: number): number {
  bits.setFloat64(0, x);
  return Math.max((bits.getUint16(0) >> 4) & 0x7ff, 1) - 1;
}

/** The first limb that a finite double touches. */
export const firstLimbOf = (x: number): number => positionOf(x) >> 5;

/** Writes the three limbs of a finite double. Limb 0 lies, or would lie, at `limbs[origin]`. */
export function spread(x: number, limbs: Float64Array, origin: number): void {
  const position = positionOf(x);
  const head = bits.getUint32(0);
  const high = (head & 0xfffff) | ((head & 0x7ff00000) === 0 ? 0 : 0x100000);
  const low = bits.getUint32(4);
  const shift = position & 31;
  const at = origin + (position >> 5);
  const sign = x < 0 ? -1 : 1;
  // JavaScript takes a shift by 32 for one by 0, hence the two steps.
  limbs[at] = sign * ((low << shift) >>> 0);
  limbs[at + 1] = sign * (((high << shift) | ((low >>> 1) >>> (31 - shift))) >>> 0);
  limbs[at + 2] = sign * ((high >>> 1) >>> (31 - shift));
}

/** Turns `sign` times the limbs into digits from 0 to 2^32 - 1. False if that number is negative. */
function carry(limbs: Float64Array, at: number, count: number, sign: number): boolean {
  let carried = 0;
  for (let k = 0; k < count; k++) {
    const sum = sign * limbs[at + k] + carried;
    carried = Math.floor(sum / BASE);
    digits[k] = sum - carried * BASE;
  }
  digits[count] = carried;
  return carried >= 0;
}

/**
 * The double nearest to the sum of `count` limbs, from limb `first` at `limbs[at]`. With `single` it is instead an
 * exact double that rounds to the nearest float: rounding to a double first could make a tie of what was none.
 */
export function round(limbs: Float64Array, at: number, first: number, count: number, single: boolean): number {
  const sign = carry(limbs, at, count, 1) ? 1 : -1;
  if (sign < 0) carry(limbs, at, count, sign);
  let top = count;
  while (top >= 0 && digits[top] === 0) top--;
  if (top < 0) return 0;

  const second = top >= 1 ? digits[top - 1] : 0;
  const third = top >= 2 ? digits[top - 2] : 0;
  let sticky = 0;
  for (let k = top - 3; k >= 0 && sticky === 0; k--) if (digits[k] !== 0) sticky = 0.5;
  // In units of the top digit. Both halves are exact, so their sum is the only rounding.
  const rest = second & 0xffff;
  const upper = digits[top] + (second - rest) / BASE;
  const lower = (rest + (third + sticky) / BASE) / BASE;
  const scaled = single ? singleOf(upper, lower) : upper + lower;
  return sign * scaled * WEIGHTS[first + top];
}

/** Keeps over 30 bits of `upper + lower`, where `lower` is below 2^-16, and one more that says if any were dropped. */
function singleOf(upper: number, lower: number): number {
  const unit = upper >= 2 ** 16 ? 2 ** -16 : 2 ** -32;
  const kept = Math.floor(lower / unit) * unit;
  return upper + kept + (kept === lower ? 0 : unit / 2);
}
