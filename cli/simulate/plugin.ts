import { predict, type SimulationResult } from '../../collectives/simulator/index.js';
import { refuse } from '../../collectives/simulator/machine.js';
import {
  isReduction,
  scenarioOf,
  type Scenario,
  type SimulationOptions,
} from '../../collectives/simulator/scenario.js';
import { Composition } from '../../core/composition/composition.js';
import type { Algorithm, Plugin } from '../../core/index.js';
import { obstacle, shapeOf } from '../../core/selection/fit.js';

/** What an algorithm needs and a scenario lacks, if anything. */
export function lackOf(algorithm: Algorithm, { ranks, nodes, commutative }: Scenario): string | undefined {
  const kind = { commutative: commutative || !isReduction(algorithm.operation), blocking: true };
  return obstacle(algorithm, shapeOf(ranks, nodes.length, false), kind);
}

/**
 * Runs a collective algorithm for many ranks in this thread, and predicts its time under the LogGP model. It needs no
 * job. It throws an `MpiError` for a deadlock, a message that nobody receives, sizes that disagree, and with `check`
 * a wrong result.
 * @param plugin - An algorithm by messages: your own, or one of `collectiveAlgorithms()`.
 * @group Plugins
 */
export function simulate(plugin: Plugin, options: SimulationOptions): SimulationResult {
  if (plugin?.kind !== 'algorithm') {
    refuse(
      'The plugin is no collective algorithm.',
      'Pass one of collectiveAlgorithms(), or what defineAlgorithm returns.',
    );
  }
  const configured = { ...plugin, options: { ...plugin.options, ...options?.settings } };
  const algorithm = Composition.ofDefaults([configured]).part<Algorithm>(plugin.name);
  if (!('run' in algorithm)) refuse(`${plugin.name} sends no messages.`, 'Simulate an algorithm by messages.');
  const scenario = scenarioOf(algorithm.operation, { ...options });
  const lack = lackOf(algorithm, scenario);
  if (lack !== undefined) refuse(`${plugin.name} needs ${lack}.`, 'Change the call, or the algorithm.');
  return predict(algorithm, scenario);
}
