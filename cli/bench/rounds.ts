import type { Communicator } from '../../core/index.js';
import { Op } from './library.js';
import { LEAST_ROUNDS } from './statistics.js';

const WARM_UP_ROUNDS = 2;

const now = (): number => performance.now() / 1000;

/** One way of doing a piece of work. Only `run` is timed. */
interface Way {
  prepare?(): void;
  run(): void;
}

/** Collective. The seconds that the slowest rank takes. */
export function timeOnce(comm: Communicator, way: Way): number {
  way.prepare?.();
  comm.barrier();
  const start = now();
  way.run();
  return comm.allreduceValue(now() - start, Op.MAX);
}

/**
 * Collective. The times of each way, round by round. The ways take turns and swap places, so that a passing load and
 * a warm cache touch them alike.
 */
export function timeInTurn(comm: Communicator, ways: readonly Way[], seconds: number): number[][] {
  const times = ways.map((): number[] => []);
  const end = now() + seconds;
  for (let round = 0; round < WARM_UP_ROUNDS + LEAST_ROUNDS || comm.bcastValue(now() < end); round++) {
    const order = round % 2 === 0 ? [...ways.keys()] : [...ways.keys()].reverse();
    for (const i of order) times[i].push(timeOnce(comm, ways[i]));
  }
  // The compiler needs longer than the caches, so a long run drops its first quarter.
  const count = Math.max(LEAST_ROUNDS, Math.floor(0.75 * times[0].length));
  return times.map((all) => all.slice(-count));
}
