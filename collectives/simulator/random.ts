/** A repeatable stream of unsigned 32-bit numbers: a counter, scrambled. */
export function seededRandom(seed: number): () => number {
  let counter = scramble(seed);
  return () => scramble((counter = (counter + 0x9e3779b9) | 0));
}

/** Every bit of the result depends on every bit of `word`. */
export function scramble(word: number): number {
  const once = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return (twice ^ (twice >>> 16)) >>> 0;
}
