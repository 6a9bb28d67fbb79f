import { IN_PLACE, type Mpi } from 'tsmpi';
import { multiply, type Problem } from './power.js';

export default ({ world }: Mpi, data?: Problem & { steps: number }): number => {
  if (data === undefined) return world.rank;
  const squares = Float64Array.of(1);
  for (let step = 0; step < data.steps; step++) {
    squares[0] = multiply(data, world.rank, world.size, 1 / Math.sqrt(squares[0]));
    world.allreduce(IN_PLACE, squares);
  }
  return Math.sqrt(squares[0]);
};
