const MULTIPLIER = 5 ** 13;
const MODULUS = 2n ** 46n;

// A product of two 46-bit numbers overflows a double, so the state and the multiplier are kept in 23-bit halves.
const HALF = 2 ** 23;
const MASK = HALF - 1;
const MULTIPLIER_HIGH = MULTIPLIER >> 23;
const MULTIPLIER_LOW = MULTIPLIER & MASK;

/** The generator of the NAS Parallel Benchmarks: x ← 5¹³·x mod 2⁴⁶. */
export class NasRandom {
  private high: number;
  private low: number;

  /** Starts `skip` numbers into the sequence, which lets each rank draw its own part of it. */
  constructor(seed: number, skip = 0) {
    let state = BigInt(seed);
    for (let power = BigInt(MULTIPLIER), bits = BigInt(skip); bits > 0n; bits >>= 1n) {
      if (bits & 1n) state = (state * power) % MODULUS;
      power = (power * power) % MODULUS;
    }
    this.high = Number(state >> 23n) | 0;
    this.low = Number(state & BigInt(MASK)) | 0;
  }

  /** The next number, between 0 and 1. */
  next(): number {
    const { high, low } = this;
    const carry = ((low * MULTIPLIER_LOW) / HALF) | 0;
    this.high = (Math.imul(high, MULTIPLIER_LOW) + Math.imul(low, MULTIPLIER_HIGH) + carry) & MASK;
    this.low = Math.imul(low, MULTIPLIER_LOW) & MASK;
    return (this.high + this.low / HALF) / HALF;
  }
}
