function mix(word) {
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return (word ^ (word >>> 16)) >>> 0;
}

/** Where some device, fabric or algorithm changes its protocol, by default or with the soak's small limits. */
const THRESHOLDS = [8, 24, 40, 64, 256, 512, 984, 1000, 1024, 4096, 8152, 8192, 16384, 32768, 65536, 128_000].concat(
  [128, 256, 512, 1024, 2048].map((kibibytes) => kibibytes * 1024),
);

export class Random {
  private drawn = 0;

  constructor(readonly seed) {}

  /** A stream that depends on the seed and the keys, and not on what has been drawn. */
  at(...keys) {
    return new Random(keys.reduce((seed, key) => mix(mix(seed) + key + 1), this.seed));
  }

  fork() {
    return new Random(this.below(2 ** 32));
  }

  below(limit) {
    return Math.floor((mix(this.seed ^ mix(++this.drawn)) / 2 ** 32) * limit);
  }

  between(least, most) {
    return least + this.below(most - least + 1);
  }

  chance(probability) {
    return this.below(1000) < 1000 * probability;
  }

  pick(choices) {
    return choices[this.below(choices.length)];
  }

  shuffled(items) {
    const keyed = items.map((item) => [this.below(2 ** 30), item]);
    return keyed.sort(([a], [b]) => a - b).map(([, item]) => item);
  }

  /** A number of bytes: mostly small, and often at or next to a threshold. */
  size(most) {
    if (this.chance(0.3)) return Math.min(most, this.below(66));
    const near = THRESHOLDS[Math.min(this.below(THRESHOLDS.length), this.below(2 * THRESHOLDS.length))];
    const size = this.pick([near, near + this.between(-1, 1), near + 8 * this.between(-6, 6), this.below(2 * near)]);
    return Math.max(size, 0) % (most + 1);
  }

  /** The same bytes each time, of which a shorter run is a prefix. */
  bytes(length) {
    const words = new Int32Array(2 * Math.ceil(length / 8));
    for (let i = 0, word = mix(this.seed) | 1; i < words.length; i++) {
      word ^= word << 13;
      word ^= word >>> 17;
      words[i] = word ^= word << 5;
    }
    return new Uint8Array(words.buffer, 0, length);
  }

  /** Whole numbers, so that sums are exact in any order and any type. */
  numbers(Class, length) {
    const bytes = this.bytes(length);
    if (Class !== BigInt64Array) return new Class(bytes);
    // Negative halves make sums carry.
    const halves = new Int32Array(2 * length);
    for (let i = 0; i < halves.length; i++) halves[i] = bytes[i >> 1] - 128;
    return new BigInt64Array(halves.buffer);
  }
}

export class LongSizes extends Random {
  size(most) {
    return this.between(most / 2, most);
  }
}

export const range = (length, make = (index) => index) => Array.from({ length }, (_, index) => make(index));
export const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);
