// Parts of multidimensional arrays. Each dimension adds a fixed number of loops, whatever its size.
import type { Arguments } from './arguments.js';
import { repeat } from './dataloop.js';
import type { Datatype } from './datatype.js';
import { ListBuilder } from './list-builder.js';
import type { Shape } from './shapes.js';

/**
 * How an array lies in memory: with the last index varying fastest (`'C'`), or the first (`'F'`, as in Fortran).
 * @group Programs
 */
export type ArrayOrder = 'C' | 'F';

/**
 * How one dimension of an array is dealt out to a dimension of the process grid.
 * @group Programs
 */
export type Distribution = 'block' | 'cyclic' | 'none';

const MOST_DIMENSIONS = 64;

/** Indices of a dimension: from `start`, `count` blocks of `length`, `step` apart, then a block of `rest`. */
interface Selection {
  size: number;
  start: number;
  count: number;
  length: number;
  step: number;
  rest: number;
}

/** The selection of `length` consecutive indices. */
export function range(size: number, start: number, length: number): Selection {
  return { size, start, count: 1, length, step: 0, rest: 0 };
}

/** What each dimension of a distributed array gives to `rank`. The process grid is in row-major order. */
export function distribute(
  check: Arguments,
  size: number,
  rank: number,
  sizes: readonly number[],
  distributions: readonly Distribution[],
  blockSizes: readonly (number | null)[],
  grid: readonly number[],
): Selection[] {
  let inner = grid.reduce((product, processes) => product * processes, 1);
  if (inner !== size) check.fail(`The grid has ${inner} processes, but size is ${size}.`, 'Make them equal.');
  return sizes.map((total, i) => {
    const processes = grid[i];
    inner /= processes;
    const coordinate = Math.floor(rank / inner) % processes;
    if (distributions[i] === 'none') {
      if (processes === 1) return range(total, 0, total);
      check.fail(`Dimension ${i} is not distributed, but has ${processes} processes.`, `Set grid[${i}] to 1.`);
    }
    const fair = Math.ceil(total / processes);
    const length = blockSizes[i] ?? (distributions[i] === 'block' ? fair : 1);
    if (distributions[i] === 'block' && length < fair) {
      check.fail(
        `${processes} blocks of ${length} do not cover the ${total} entries of dimension ${i}.`,
        `Set blockSizes[${i}] to at least ${fair}, or to null.`,
      );
    }
    const start = Math.min(total, coordinate * length);
    const step = processes * length;
    const count = total - start < length ? 0 : Math.floor((total - start - length) / step) + 1;
    return { size: total, start, count, length, step, rest: Math.max(0, total - start - count * step) };
  });
}

/** The selected items of an array of `base`, with the bounds of the whole array. */
export function selected(check: Arguments, selections: Selection[], order: ArrayOrder, base: Datatype): Shape {
  if (selections.length === 0 || selections.length > MOST_DIMENSIONS) {
    check.fail(`The array has ${selections.length} dimensions.`, `Give from 1 to ${MOST_DIMENSIONS}.`, 'MPI_ERR_DIMS');
  }
  const fastestFirst = check.choice('order', order, ['C', 'F']) === 'C' ? selections.toReversed() : selections;
  return {
    lb: 0,
    ub: selections.reduce((bytes, { size }) => bytes * size, base.extent),
    marked: true,
    parts: [base],
    compile(layoutOf) {
      let layout = layoutOf(base);
      let pitch = base.extent;
      for (const { size, start, count, length, step, rest } of fastestFirst) {
        const first = layout.first + start * pitch;
        layout = new ListBuilder()
          .add(first, repeat(count, step * pitch, repeat(length, pitch, layout.loop)))
          .add(first + count * step * pitch, repeat(rest, pitch, layout.loop))
          .build();
        pitch *= size;
      }
      return layout;
    },
  };
}
