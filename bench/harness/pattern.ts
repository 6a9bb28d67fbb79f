/** The value that a rank sends at an index. It is never zero, and its sums are exact. */
export function patternAt(rank: number, index: number): number {
  return rank * 2 ** 24 + index + 1;
}

export function fillPattern(data: Float64Array, rank: number): Float64Array {
  for (let index = 0; index < data.length; index++) data[index] = patternAt(rank, index);
  return data;
}

/** Tells whether `data` holds the expected values, and wipes it so that old data cannot pass again. */
export function checkAndWipe(data: Float64Array, expected: (index: number) => number): boolean {
  let right = true;
  for (let index = 0; index < data.length; index++) right &&= data[index] === expected(index);
  data.fill(0);
  return right;
}
