// tsmpi's side of the benchmark: rank.ts WARM_UP_SECONDS SAMPLE_SECONDS SAMPLES ROW...
// Prints a line for each row, with the seconds per step of each sample. rank.c and rank.py do the same.
import { IN_PLACE, init, Op } from 'tsmpi';
import type { Kernel, KernelRow } from '../row.js';
import { ROWS } from '../rows.js';

const mpi = await init();
const { world } = mpi;
const [warmUpSeconds, sampleSeconds, samples] = process.argv.slice(2, 5).map(Number);

/** Returns the slowest rank's time on every rank, so that all of them choose the same iteration counts. */
function sample(name: string, kernel: Kernel, iterations: number): number {
  world.barrier();
  const start = mpi.wtime();
  for (let iteration = 0; iteration < iterations; iteration++) kernel.step(iteration);
  const seconds = Float64Array.of(mpi.wtime() - start);
  world.allreduce(IN_PLACE, seconds, Op.MAX);
  if (!kernel.check()) throw new Error(`${name}: wrong data on rank ${world.rank}`);
  return seconds[0];
}

function measure(name: string, kernel: Kernel): number[] {
  // The first sample pays for page faults and compilation, so it does not count as warm-up.
  let iterations = 2;
  sample(name, kernel, iterations);
  for (let spent = 0; spent < warmUpSeconds;) {
    const seconds = sample(name, kernel, iterations);
    spent += seconds;
    iterations = 2 * Math.ceil((iterations * Math.min(8, sampleSeconds / seconds)) / 2);
  }
  return Array.from({ length: samples }, () => sample(name, kernel, iterations) / iterations);
}

for (const name of process.argv.slice(5)) {
  const row = ROWS.find((candidate) => candidate.name === name) as KernelRow;
  const times = measure(name, row.kernel(mpi));
  if (world.rank === 0) console.log('samples', ...times);
}
