// tsmpi run -n 4 examples/nas/cg.ts [S|W|A]
//
// NAS CG: estimates an eigenvalue of a sparse matrix by inverse iteration, solving each system by conjugate gradients.
// Each rank holds a band of the matrix's rows, and the same band of every vector.
import { IN_PLACE, init, Op } from 'tsmpi';
import { shareOf } from '../share.js';
import { buildRows, multiply } from './cg-matrix.js';
import { chooseClass, isClose, report, reportTime } from './problem.js';

const OUTER_ITERATIONS = 15;
const INNER_ITERATIONS = 25;

const mpi = await init();
const { world } = mpi;
const problem = chooseClass({
  S: { order: 1400, nonzeros: 7, shift: 10, zeta: 8.5971775078648 },
  W: { order: 7000, nonzeros: 8, shift: 12, zeta: 10.362595087124 },
  A: { order: 14000, nonzeros: 11, shift: 20, zeta: 17.130235054029 },
});

const bands = Array.from({ length: world.size }, (_, rank) => shareOf(problem.order, world.size, rank));
const band = bands[world.rank];
const matrix = buildRows(problem.order, problem.nonzeros, problem.shift, band);
const wholeVector = { data: new Float64Array(problem.order), counts: bands.map(({ count }) => count) };
const total = new Float64Array(1);

function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  total[0] = sum;
  world.allreduce(IN_PLACE, total, Op.SUM);
  return total[0];
}

/** result = a + factor × b */
function addScaled(result: Float64Array, a: Float64Array, factor: number, b: Float64Array): void {
  for (let i = 0; i < result.length; i++) result[i] = a[i] + factor * b[i];
}

/** Returns an approximate z for which matrix × z = x. */
function solve(x: Float64Array): Float64Array {
  const z = new Float64Array(x.length);
  const product = new Float64Array(x.length);
  const residual = x.slice();
  const direction = x.slice();
  let rho = dot(residual, residual);
  for (let iteration = 0; iteration < INNER_ITERATIONS; iteration++) {
    world.allgatherv(direction, wholeVector);
    multiply(matrix, wholeVector.data, product);
    const alpha = rho / dot(direction, product);
    addScaled(z, z, alpha, direction);
    addScaled(residual, residual, -alpha, product);
    const previousRho = rho;
    rho = dot(residual, residual);
    addScaled(direction, residual, rho / previousRho, direction);
  }
  return z;
}

world.barrier();
const start = mpi.wtime();
let x = new Float64Array(band.count).fill(1);
let zeta = 0;
for (let iteration = 0; iteration < OUTER_ITERATIONS; iteration++) {
  const z = solve(x);
  zeta = problem.shift + 1 / dot(x, z);
  const norm = Math.sqrt(dot(z, z));
  x = z.map((value) => value / norm);
}
const seconds = mpi.wtime() - start;

if (world.rank === 0) {
  reportTime('CG', problem.name, world.size, seconds);
  report(`zeta ${zeta}`, isClose(zeta, problem.zeta, 1e-10));
}
