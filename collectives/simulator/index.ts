import type { MessageAlgorithm } from '../../core/index.js';
import { expectAnswer } from './answer.js';
import { MAX_LOCAL_WORK, MAX_MESSAGES, MAX_UNFINISHED, tooLarge } from './budget.js';
import { callsOf } from './calls.js';
import { LogGpReplay } from './loggp.js';
import { scenarioOf, type Scenario, type SimulationOptions } from './scenario.js';
import { World } from './world.js';

/**
 * What the simulator predicts for one call.
 * @group Plugins
 */
export interface SimulationResult {
  /** The time from when all ranks enter together until the last one leaves. */
  readonly microseconds: number;
  /** The messages that all ranks send. */
  readonly messages: number;
  /** The bytes in those messages. */
  readonly bytesSent: number;
}

const PILOT_RANKS = 128;

/** A prediction, and what it took of each limit. */
interface Outcome extends SimulationResult {
  readonly mostUnfinished: number;
  readonly localWork: number;
}

/** Runs a call in a random order with synchronous sends, to find faults, and replays it under LogGP, to time it. */
function play(algorithm: MessageAlgorithm, scenario: Scenario): Outcome {
  const { operation, name } = algorithm;
  const world = new World(`${operation}.${name}`, scenario);
  const calls = callsOf(operation, world);
  const verify = scenario.check ? expectAnswer(operation, world, calls) : undefined;
  for (const rank of world.ranks) rank.enter = () => algorithm.run(rank, calls[rank.rank]);
  world.run();
  verify?.();
  const replay = new LogGpReplay(scenario, world.recording);
  const microseconds = replay.run();
  const { messages, localWork } = world.budget;
  return { microseconds, messages, bytesSent: world.bytesSent, localWork, mostUnfinished: replay.mostUnfinished };
}

/** Runs two small samples of a large call, and refuses it at once if their growth leads past a limit. */
function checkSize(algorithm: MessageAlgorithm, scenario: Scenario): void {
  const { ranks, bytes, machine, commutative, nodeOfRank } = scenario;
  if (ranks <= 4 * PILOT_RANKS) return;
  const [small, large] = [PILOT_RANKS, 2 * PILOT_RANKS].map((sample) => {
    const full = (rank: number): number => Math.floor((rank * ranks) / sample);
    const options: SimulationOptions = {
      ...{ ranks: sample, bytes, machine, commutative },
      nodeOf: (rank) => nodeOfRank[full(rank)],
      blockBytes: (from, to) => scenario.blockBytes(full(from), full(to)),
    };
    return play(algorithm, scenarioOf(algorithm.operation, options));
  });
  const doublings = Math.log2(ranks / (2 * PILOT_RANKS));
  const grown = (use: (pilot: Outcome) => number): number => use(large) * (use(large) / use(small) || 0) ** doublings;
  // An algorithm that changes its ways with the number of ranks grows less than the samples do. Its cost says so.
  const messages = grown((pilot) => pilot.messages);
  const damping = Math.min(1, (ranks * (algorithm.cost?.(ranks, bytes).messages ?? Infinity)) / messages);
  const estimates = [
    [messages, MAX_MESSAGES, 'messages'],
    [grown((pilot) => pilot.mostUnfinished), MAX_UNFINISHED, 'transfers unfinished at once'],
    [grown((pilot) => pilot.localWork), MAX_LOCAL_WORK, 'steps and copies'],
  ] as const;
  for (const [estimate, limit, what] of estimates) {
    const millions = (count: number): string => `${Math.round(count / 1e6)} million`;
    if (estimate * damping <= 1.1 * limit || !Number.isFinite(estimate)) continue;
    tooLarge(`It would take about ${millions(estimate * damping)} ${what}, and the limit is ${millions(limit)}.`);
  }
}

export function predict(algorithm: MessageAlgorithm, scenario: Scenario): SimulationResult {
  checkSize(algorithm, scenario);
  const { microseconds, messages, bytesSent } = play(algorithm, scenario);
  return { microseconds, messages, bytesSent };
}
