import { splitPlan, type Membership } from '../communicators/creation.js';
import { PROC_NULL } from '../constants.js';
import { Arguments, type Integers } from '../datatypes/arguments.js';
import type { Runtime } from '../runtime.js';
import { agree } from './agreement.js';
import { checkFlags, type Grid } from './grid.js';
import { TopologyCommunicator } from './topology-communicator.js';

/**
 * A communicator whose ranks lie on a grid. A rank's neighbours are, for each dimension in turn, the one before it and
 * the one after it.
 * @group Programs
 */
export class CartCommunicator extends TopologyCommunicator {
  /** The number of ranks along each dimension. */
  readonly dims: readonly number[];
  /** Whether each dimension wraps around. */
  readonly periods: readonly boolean[];
  /** Where this rank lies. */
  readonly coords: readonly number[];
  /** @internal */
  override readonly remake = (membership: Membership): CartCommunicator =>
    new CartCommunicator(this.port.runtime, membership, this.grid);

  /** @internal */
  constructor(
    runtime: Runtime,
    membership: Membership,
    private readonly grid: Grid,
  ) {
    const { rank } = membership.group;
    const neighbors = grid.dims.flatMap((_, axis) => grid.around(rank, axis, 1));
    // What a rank sends backwards, and first, arrives from ahead. That matters when both neighbours are one rank.
    const postingOrder = neighbors.map((_, block) => block ^ 1);
    super(runtime, membership, { sources: neighbors, destinations: neighbors, postingOrder });
    this.dims = grid.dims;
    this.periods = grid.periods;
    this.coords = Object.freeze(grid.coordsOf(rank));
  }

  /** Where a rank lies. */
  getCoords(rank: number): number[] {
    return this.grid.coordsOf(new Arguments('getCoords').integer('The rank', rank, 0, this.size - 1, 'MPI_ERR_RANK'));
  }

  /** The rank that lies at a place. Coordinates wrap around in periodic dimensions. */
  getCartRank(coords: Integers): number {
    const check = new Arguments('getCartRank');
    const rank = this.grid.rankAt(check.integers('coords', coords, -Infinity, this.dims.length));
    if (rank !== PROC_NULL) return rank;
    const problem = `[${coords.join(', ')}] is outside the grid of ${this.dims.join(' × ')}.`;
    return check.fail(problem, 'Stay within the dimensions that do not wrap around.');
  }

  /** Whom to receive from and send to, to move data `disp` steps along a dimension; `PROC_NULL` beyond an edge. */
  shift(direction: number, disp = 1): [source: number, dest: number] {
    const check = new Arguments('shift');
    check.integer('The direction', direction, 0, this.dims.length - 1, 'MPI_ERR_DIMS');
    return this.grid.around(this.rank, direction, check.integer('The displacement', disp));
  }

  /** Cuts the grid into grids of the dimensions that remain, such as its rows, and returns this rank's. */
  sub(remainDims: readonly boolean[]): CartCommunicator {
    const { grid, collective, port } = this;
    const kept = checkFlags(new Arguments('sub'), 'remainDims', remainDims, grid.dims.length);
    agree(collective, kept.map(Number), 'subgrids', 'sub');
    const corner = grid.rankAt(this.coords.map((coord, axis) => (kept[axis] ? 0 : coord)));
    const build = (membership: Membership): CartCommunicator =>
      new CartCommunicator(port.runtime, membership, grid.keep(kept));
    return collective.run(splitPlan(collective, corner, 0, 'sub', build))!;
  }
}
