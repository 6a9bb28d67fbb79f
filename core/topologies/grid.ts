import type { Collective } from '../collectives/collective.js';
import { PROC_NULL } from '../constants.js';
import { Arguments, type Integers } from '../datatypes/arguments.js';
import { show } from '../errors.js';
import { agree } from './agreement.js';
import { checkDims, product } from './dims.js';

/** The arithmetic of a Cartesian topology. The last coordinate varies fastest. Its methods trust their arguments. */
export class Grid {
  readonly size: number;

  constructor(
    readonly dims: readonly number[],
    readonly periods: readonly boolean[],
  ) {
    this.size = product(dims);
    Object.freeze(dims);
    Object.freeze(periods);
  }

  coordsOf(rank: number): number[] {
    let stride = this.size;
    return this.dims.map((extent) => Math.floor(rank / (stride /= extent)) % extent);
  }

  /** `PROC_NULL` beyond an edge that does not wrap. */
  rankAt(coords: readonly number[]): number {
    let rank = 0;
    for (const [axis, extent] of this.dims.entries()) {
      const wrapped = ((coords[axis] % extent) + extent) % extent;
      if (wrapped !== coords[axis] && !this.periods[axis]) return PROC_NULL;
      rank = rank * extent + wrapped;
    }
    return rank;
  }

  /** The ranks `steps` before and after a rank, along an axis. */
  around(rank: number, axis: number, steps: number): [before: number, after: number] {
    const coords = this.coordsOf(rank);
    const reach = this.periods[axis] ? steps % this.dims[axis] : steps;
    const at = (offset: number): number => this.rankAt(coords.with(axis, coords[axis] + offset));
    return [at(-reach), at(reach)];
  }

  keep(kept: readonly boolean[]): Grid {
    const isKept = (_: unknown, axis: number): boolean => kept[axis];
    return new Grid(this.dims.filter(isKept), this.periods.filter(isKept));
  }
}

/** As in C, 0 and 1 will do. */
export function checkFlag(check: Arguments, name: string, flag: unknown): boolean {
  if (typeof flag === 'boolean' || flag === 0 || flag === 1) return Boolean(flag);
  return check.fail(`${name} is ${show(flag)}.`, 'Pass true or false.');
}

/** A checked copy of a list with a flag for each dimension. */
export function checkFlags(check: Arguments, name: string, flags: readonly boolean[], length: number): boolean[] {
  check.length(name, flags, length);
  return Array.from(flags, (flag, i) => checkFlag(check, `${name}[${i}]`, flag));
}

export function agreedGrid(
  team: Collective,
  dims: Integers,
  periods: readonly boolean[] | undefined,
  call: string,
): Grid {
  const check = new Arguments(call);
  const extents = checkDims(check, dims, 1);
  const grid = new Grid(extents, checkFlags(check, 'periods', periods ?? extents.map(() => false), extents.length));
  if (grid.size > team.size) {
    const problem = `A grid of ${extents.join(' × ')} needs more than the ${team.size} ranks there are.`;
    check.fail(problem, 'Let dimsCreate choose the extents.', 'MPI_ERR_DIMS');
  }
  agree(team, [...extents, ...grid.periods.map(Number)], 'grids', call);
  return grid;
}
