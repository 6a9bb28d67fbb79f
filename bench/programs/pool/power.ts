// The work of both sides: power iteration on a diagonal matrix. Each step needs the norm of the whole vector.

/** Both are in shared memory. */
export interface Problem {
  diagonal: Float64Array;
  vector: Float64Array;
}

/** Multiplies one of `parts` equal parts of the vector, and gives its new sum of squares. */
export function multiply({ diagonal, vector }: Problem, part: number, parts: number, scale: number): number {
  const length = vector.length / parts;
  let squares = 0;
  for (let at = part * length, end = at + length; at < end; at++) {
    const element = vector[at] * diagonal[at] * scale;
    vector[at] = element;
    squares += element * element;
  }
  return squares;
}
