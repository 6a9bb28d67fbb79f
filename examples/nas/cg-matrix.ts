import type { Share } from '../share.js';
import { NasRandom } from './random.js';

const SEED = 314159265;
const RECIPROCAL_CONDITION = 0.1;

/** Compressed rows: row r has the entries from `starts[r]` up to `starts[r + 1]`. */
export interface SparseRows {
  starts: Int32Array;
  columns: Int32Array;
  values: Float64Array;
}

/** Draws a vector's nonzeros, by position. A position that is taken or out of range is drawn again. */
function randomSparseVector(random: NasRandom, order: number, nonzeros: number): Map<number, number> {
  const range = 2 ** Math.ceil(Math.log2(order));
  const vector = new Map<number, number>();
  while (vector.size < nonzeros) {
    const value = random.next();
    const position = Math.floor(random.next() * range);
    if (position < order && !vector.has(position)) vector.set(position, value);
  }
  return vector;
}

function compress(rows: Map<number, number>[]): SparseRows {
  const starts = new Int32Array(rows.length + 1);
  rows.forEach((row, r) => (starts[r + 1] = starts[r] + row.size));
  const columns = new Int32Array(starts[rows.length]);
  const values = new Float64Array(columns.length);
  rows.forEach((row, r) => {
    Int32Array.from(row.keys())
      .sort()
      .forEach((column, k) => {
        columns[starts[r] + k] = column;
        values[starts[r] + k] = row.get(column)!;
      });
  });
  return { starts, columns, values };
}

/**
 * Builds some rows of CG's matrix: the sum of the outer products of random sparse vectors, with weights that fall
 * geometrically, and a shifted diagonal. Every rank draws all the vectors and keeps what lands in its rows.
 */
export function buildRows(order: number, nonzeros: number, shift: number, { first, count }: Share): SparseRows {
  const random = new NasRandom(SEED, 1);
  const rows = Array.from({ length: count }, (_, r) => new Map([[first + r, RECIPROCAL_CONDITION - shift]]));
  for (let i = 0; i < order; i++) {
    const weight = RECIPROCAL_CONDITION ** (i / order);
    const vector = randomSparseVector(random, order, nonzeros).set(i, 0.5);
    for (const [position, factor] of vector) {
      if (position < first || position >= first + count) continue;
      const row = rows[position - first];
      for (const [column, value] of vector) row.set(column, (row.get(column) ?? 0) + weight * factor * value);
    }
  }
  return compress(rows);
}

/** product = rows × vector */
export function multiply({ starts, columns, values }: SparseRows, vector: Float64Array, product: Float64Array): void {
  for (let r = 0; r < product.length; r++) {
    let sum = 0;
    for (let k = starts[r], end = starts[r + 1]; k < end; k++) sum += values[k] * vector[columns[k]];
    product[r] = sum;
  }
}
