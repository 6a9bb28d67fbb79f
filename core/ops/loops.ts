// The predefined operators as plain loops: b[j + k] = a[i + k] op b[j + k], for k below n.
// Each has a loop of its own, so that V8 can specialise it; a store into a typed array does the wrapping.

type Numbers = Record<number, number>;
type BigInts = Record<number, bigint>;

export type Loop<T> = (a: T, i: number, b: T, j: number, n: number) => void;
export type Loops<T> = Partial<Record<string, Loop<T>>>;

export const FLOAT_LOOPS: Loops<Numbers> = {
  SUM(a, i, b, j, n) {
    for (let k = 0; k < n; k++) b[j + k] += a[i + k];
  },
  PROD(a, i, b, j, n) {
    for (let k = 0; k < n; k++) b[j + k] *= a[i + k];
  },
  MAX(a, i, b, j, n) {
    for (let k = 0; k < n; k++) b[j + k] = Math.max(a[i + k], b[j + k]);
  },
  MIN(a, i, b, j, n) {
    for (let k = 0; k < n; k++) b[j + k] = Math.min(a[i + k], b[j + k]);
  },
};

/**
 * The sum of long vectors of doubles. SIMD takes only two at a time, so its copies cost what it gains, and this loop
 * also overlaps its arithmetic with the fetching of operands from another core.
 */
export function addDoubles(a: Float64Array, b: Float64Array): void {
  const { length } = b;
  let k = 0;
  for (; k + 16 <= length; k += 16) {
    b[k] += a[k];
    b[k + 1] += a[k + 1];
    b[k + 2] += a[k + 2];
    b[k + 3] += a[k + 3];
    b[k + 4] += a[k + 4];
    b[k + 5] += a[k + 5];
    b[k + 6] += a[k + 6];
    b[k + 7] += a[k + 7];
    b[k + 8] += a[k + 8];
    b[k + 9] += a[k + 9];
    b[k + 10] += a[k + 10];
    b[k + 11] += a[k + 11];
    b[k + 12] += a[k + 12];
    b[k + 13] += a[k + 13];
    b[k + 14] += a[k + 14];
    b[k + 15] += a[k + 15];
  }
  for (; k < length; k++) b[k] += a[k];
}

export const INTEGER_LOOPS: Loops<Numbers> = {
  SUM(a, i, b, j, n) {
    for (let k = 0; k < n; k++) b[j + k] = (a[i + k] + b[j + k]) | 0;
  },
  PROD(a, i, b, j, n) {
    for (let k = 0; k < n; k++) b[j + k] = Math.imul(a[i + k], b[j + k]);
  },
  MAX(a, i, b, j, n) {
    for (let k = 0; k < n; k++) if (a[i + k] > b[j + k]) b[j + k] = a[i + k];
  },
  MIN(a, i, b, j, n) {
    for (let k = 0; k < n; k++) if (a[i + k] < b[j + k]) b[j + k] = a[i + k];
  },
  LAND(a, i, b, j, n) {
    for (let k = 0; k < n; k++) b[j + k] = a[i + k] && b[j + k] ? 1 : 0;
  },
  LOR(a, i, b, j, n) {
    for (let k = 0; k < n; k++) b[j + k] = a[i + k] || b[j + k] ? 1 : 0;
  },
  LXOR(a, i, b, j, n) {
    for (let k = 0; k < n; k++) b[j + k] = !a[i + k] === !b[j + k] ? 0 : 1;
  },
  BAND(a, i, b, j, n) {
    for (let k = 0; k < n; k++) b[j + k] &= a[i + k];
  },
  BOR(a, i, b, j, n) {
    for (let k = 0; k < n; k++) b[j + k] |= a[i + k];
  },
  BXOR(a, i, b, j, n) {
    for (let k = 0; k < n; k++) b[j + k] ^= a[i + k];
  },
};

const bigintLoop =
  (combine: (x: bigint, y: bigint) => bigint): Loop<BigInts> =>
  (a, i, b, j, n) => {
    for (let k = 0; k < n; k++) b[j + k] = combine(a[i + k], b[j + k]);
  };

export const BIGINT_LOOPS: Loops<BigInts> = {
  // Told that 64 bits are enough, V8 adds without allocating.
  SUM(a, i, b, j, n) {
    for (let k = 0; k < n; k++) b[j + k] = BigInt.asIntN(64, a[i + k] + b[j + k]);
  },
  PROD: bigintLoop((x, y) => x * y),
  MAX: bigintLoop((x, y) => (x > y ? x : y)),
  MIN: bigintLoop((x, y) => (x < y ? x : y)),
  LAND: bigintLoop((x, y) => (x && y ? 1n : 0n)),
  LOR: bigintLoop((x, y) => (x || y ? 1n : 0n)),
  LXOR: bigintLoop((x, y) => (!x === !y ? 0n : 1n)),
  BAND: bigintLoop((x, y) => x & y),
  BOR: bigintLoop((x, y) => x | y),
  BXOR: bigintLoop((x, y) => x ^ y),
};

/** Real and imaginary parts alternate. */
export const COMPLEX_LOOPS: Loops<Numbers> = {
  SUM: FLOAT_LOOPS.SUM,
  PROD(a, i, b, j, n) {
    for (let k = 0; k < n; k += 2) {
      const [re, im] = [b[j + k], b[j + k + 1]];
      b[j + k] = a[i + k] * re - a[i + k + 1] * im;
      b[j + k + 1] = a[i + k] * im + a[i + k + 1] * re;
    }
  },
};
