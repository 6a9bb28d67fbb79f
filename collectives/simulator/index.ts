import type { MessageAlgorithm } from '../../core/index.js';
import { expectAnswer } from './answer.js';
import { MAX_LOCAL_WORK, MAX_MESSAGES, MAX_UNFINISHED, tooLarge, type Budget } from './budget.js';
import { callsOf } from './calls.js';
import { LogGpNetwork } from './loggp-network.js';
import { scenarioOf, type Scenario, type SimulationOptions } from './scenario.js';
import { ShuffledNetwork } from './shuffled-network.js';
import { World, type Network } from './world.js';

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

function play(algorithm: MessageAlgorithm, scenario: Scenario, network: Network, check = false): World {
  const { operation, name } = algorithm;
  const world = new World(`${operation}.${name}`, scenario, network, check);
  const calls = callsOf(operation, world);
  const verify = check ? expectAnswer(operation, world, calls) : undefined;
  for (const rank of world.ranks) rank.enter = () => algorithm.run(rank, calls[rank.rank]);
  world.run();
  verify?.();
  return world;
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
    const pilot = scenarioOf(algorithm.operation, options);
    return play(algorithm, pilot, new LogGpNetwork(pilot)).budget;
  });
  const doublings = Math.log2(ranks / (2 * PILOT_RANKS));
  const grown = (use: (budget: Budget) => number): number => use(large) * (use(large) / use(small) || 0) ** doublings;
  // An algorithm that changes its ways with the number of ranks grows less than the samples do. Its cost says so.
  const messages = grown((budget) => budget.messages);
  const damping = Math.min(1, (ranks * (algorithm.cost?.(ranks, bytes).messages ?? Infinity)) / messages);
  const estimates = [
    [messages, MAX_MESSAGES, 'messages'],
    [grown((budget) => budget.mostUnfinished), MAX_UNFINISHED, 'transfers unfinished at once'],
    [grown((budget) => budget.localWork), MAX_LOCAL_WORK, 'steps and copies'],
  ] as const;
  for (const [estimate, limit, what] of estimates) {
    const millions = (count: number): string => `${Math.round(count / 1e6)} million`;
    if (estimate * damping <= 1.1 * limit || !Number.isFinite(estimate)) continue;
    tooLarge(`It would take about ${millions(estimate * damping)} ${what}, and the limit is ${millions(limit)}.`);
  }
}

/** Runs a call twice: in a random order with synchronous sends, to find faults, and under LogGP, to time it. */
export function predict(algorithm: MessageAlgorithm, scenario: Scenario): SimulationResult {
  checkSize(algorithm, scenario);
  play(algorithm, scenario, new ShuffledNetwork(scenario.seed), scenario.check);
  const { ranks, budget, bytesSent } = play(algorithm, scenario, new LogGpNetwork(scenario));
  const microseconds = ranks.reduce((latest, { clock }) => Math.max(latest, clock), 0);
  return { microseconds, messages: budget.messages, bytesSent };
}
