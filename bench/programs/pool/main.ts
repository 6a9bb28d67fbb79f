// main.ts tsmpi|piscina STEPS LENGTH: prints the median time from call to result. With no steps, the job is trivial.
import { resolve } from 'node:path';
import { buildSync } from 'esbuild';
import { Piscina } from 'piscina';
import { createPool } from 'tsmpi';
import type { Problem } from './power.js';

const THREADS = [0, 1];
const WARM_UP_MS = 1000;
const MEASURED_MS = 1000;

const [steps, length] = process.argv.slice(3).map(Number);
const shared = (): Float64Array => new Float64Array(new SharedArrayBuffer(8 * length));
const problem: Problem = { diagonal: shared(), vector: shared() };
for (let at = 0; at < length; at++) problem.diagonal[at] = 1 + at / length;

const sum = (numbers: Iterable<number>): number => [...numbers].reduce((a, b) => a + b, 0);

interface Side {
  /** Gives the estimate of the largest eigenvalue, or the sum of the threads' numbers. */
  run(): Promise<number>;
  close(): Promise<void>;
}

async function tsmpi(): Promise<Side> {
  const pool = await createPool({ ranks: THREADS.length });
  const program = new URL('./job.ts', import.meta.url);
  const trivial = async (): Promise<number> => sum(await pool.launch<number>({ program }));
  const iterate = async (): Promise<number> => (await pool.launch<number>({ program, data: { ...problem, steps } }))[0];
  return { run: steps === 0 ? trivial : iterate, close: () => pool.close() };
}

function piscina(): Side {
  // Its threads load only JavaScript.
  const filename = resolve('bench/build/pool-task.js');
  buildSync({
    entryPoints: ['bench/programs/pool/task.ts'],
    outfile: filename,
    bundle: true,
    format: 'esm',
    packages: 'external',
  });
  const pool = new Piscina({ filename, minThreads: THREADS.length, maxThreads: THREADS.length, workerData: problem });
  const round = async (task: (part: number) => unknown): Promise<number> =>
    sum(await Promise.all(THREADS.map((part) => pool.run(task(part)))));
  const iterate = async (): Promise<number> => {
    let norm = 1;
    for (let step = 0; step < steps; step++) norm = Math.sqrt(await round((part) => [part, THREADS.length, 1 / norm]));
    return norm;
  };
  return { run: steps === 0 ? () => round((part) => part) : iterate, close: () => pool.destroy() };
}

/** From a vector of ones, k steps give the k-th powers of the diagonal, but for a factor. */
function expectedResult(): number {
  const normAfter = (count: number): number => Math.sqrt(sum(problem.diagonal.map((entry) => entry ** (2 * count))));
  return steps === 0 ? sum(THREADS) : normAfter(steps) / normAfter(steps - 1);
}

const expected = expectedResult();
const side = process.argv[2] === 'piscina' ? piscina() : await tsmpi();

async function timesOver(milliseconds: number): Promise<number[]> {
  const times = [];
  for (const end = performance.now() + milliseconds; performance.now() < end;) {
    problem.vector.fill(1);
    const start = performance.now();
    const result = await side.run();
    times.push((performance.now() - start) / 1000);
    if (!(Math.abs(result - expected) < 1e-9)) throw new Error(`The result is ${result}, and not ${expected}.`);
  }
  return times;
}

// The first run also starts the threads and loads their code.
await side.run();
await timesOver(WARM_UP_MS);
const times = (await timesOver(MEASURED_MS)).sort((a, b) => a - b);
await side.close();
console.log(`median ${times[times.length >> 1]}`);
