// The program that `tsmpi tune` runs on each rank. It times every algorithm that can serve, in turn within one job,
// so that a passing load on the machine touches them all alike.
import { appendFileSync } from 'node:fs';
import type { Collective } from '../../core/collectives/collective.js';
import type { Algorithm, Communicator, Mpi, CollectiveOperation } from '../../core/index.js';
import { Choices } from '../../core/selection/choices.js';
import { obstacle } from '../../core/selection/fit.js';
import { forcing } from '../../core/selection/selector.js';
import { callOf } from '../common/typical-calls.js';
import type { Assignment, Measurement } from './protocol.js';

/** Batches grow until this many rounds fill the time. The last few rounds count; the others warm the compiler. */
const ROUNDS = 6;
const COUNTED_ROUNDS = 3;
const AIM = 0.8;

const now = (): number => performance.now() / 1000;

class Stopwatch {
  /** The communicator under test. The ranks confer over the world, whose algorithms stay as they are. */
  private readonly trial: Communicator;
  readonly collective: Collective;

  constructor(private readonly world: Communicator) {
    this.trial = world.dup();
    this.collective = this.trial.collective;
  }

  /** The greatest of each number over the ranks, so that all decide alike. */
  slowest(numbers: readonly number[]): number[] {
    const all = this.world.allgatherValue(numbers);
    return numbers.map((_, i) => Math.max(...all.map((own) => own[i])));
  }

  /** The seconds of one call by each algorithm, measured for about `budget` seconds in all. */
  race(operation: CollectiveOperation, algorithms: readonly Algorithm[], bytes: number, budget: number): number[] {
    const { collective, trial, world } = this;
    const began = now();
    const call = callOf(trial, operation, bytes);
    const { policies } = collective.port.runtime.selector;
    const { team } = collective.choices;
    const choices = algorithms.map((algorithm) => new Choices({ ...policies, [operation]: forcing(algorithm) }, team));
    const batchSeconds = budget / ROUNDS / algorithms.length;
    const rounds: number[][] = [];
    for (let batches = algorithms.map(() => 1); ;) {
      const own = batches.map((calls, i) => {
        collective.choices = choices[i];
        world.barrier();
        const start = now();
        for (let k = 0; k < calls; k++) call(k % trial.size);
        return (now() - start) / calls;
      });
      const [elapsed, ...times] = this.slowest([now() - began, ...own]);
      rounds.push(times);
      if (elapsed >= budget && rounds.length > 1) break;
      batches = batches.map((calls, i) => Math.min(Math.ceil(batchSeconds / times[i]) || 1, 8 * calls));
    }
    return algorithms.map((_, i) => Math.min(...rounds.slice(-COUNTED_ROUNDS).map((times) => times[i])));
  }
}

export default function measure({ world }: Mpi, { work, seconds, tally }: Assignment): Measurement[] {
  const stopwatch = new Stopwatch(world);
  const { team } = stopwatch.collective.choices;
  const serves = (algorithm: Algorithm, blocking: boolean): boolean =>
    !obstacle(algorithm, team, { commutative: true, blocking });
  const end = now() + seconds;
  let sizesLeft = work.reduce((count, { sizes }) => count + sizes.length, 0);

  return work.map(({ operation, sizes }) => {
    const algorithms = stopwatch.collective.port.runtime.selector
      .algorithmsOf(operation)
      .filter((a) => serves(a, true));
    const start = now();
    const share = ((end - start) * sizes.length) / sizesLeft;
    const races: number[][] = [];
    for (const [index, bytes] of sizes.entries()) {
      // An operation aims below its share, and may borrow as much again, since a race cannot stop within a round.
      const aim = (start + AIM * share - now()) / (sizes.length - index);
      const [budget, left] = stopwatch.slowest([aim, Math.min(start + 2 * share, end) - now()]);
      if (algorithms.length > 1 && left > 0 && races.length === index)
        races.push(stopwatch.race(operation, algorithms, bytes, Math.max(budget, 0)));
      sizesLeft--;
      if (world.rank === 0) appendFileSync(tally, '.');
    }
    const timings = algorithms.map((algorithm, i) => ({
      algorithm: algorithm.name,
      blockingOnly: !serves(algorithm, false),
      seconds: races.map((times) => times[i]),
    }));
    return { operation, team, sizes, timings };
  });
}
