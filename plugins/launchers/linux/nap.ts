/** In milliseconds. */
const SHORTEST_NAP = 0.05;
const LONGEST_NAP = 2;

/** Blocks the thread for a time that grows with the number of tries. */
export function nap(tries: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, Math.min(SHORTEST_NAP * tries, LONGEST_NAP));
}
