import { simulateAlgorithm, type SimulationResult } from '../collectives/simulator/index.js';
import { refuse } from '../collectives/simulator/machine.js';
import type { SimulationOptions } from '../collectives/simulator/scenario.js';
import { Composition } from '../core/composition/composition.js';
import type { Algorithm, Plugin } from '../core/index.js';

/**
 * Runs a collective algorithm for many ranks in this thread, and predicts its time under the LogGP model. It needs no
 * job. It throws an `MpiError` for a deadlock, a message that nobody receives, sizes that disagree, and with `check`
 * a wrong result.
 * @param plugin - An algorithm by messages: your own, or one of `algorithms()`.
 * @group Plugins
 */
export function simulate(plugin: Plugin, options: SimulationOptions): SimulationResult {
  if (plugin?.kind !== 'algorithm') {
    refuse('The plugin is no collective algorithm.', 'Pass one of algorithms(), or what defineAlgorithm returns.');
  }
  const configured = { ...plugin, options: { ...plugin.options, ...options?.settings } };
  return simulateAlgorithm(Composition.ofDefaults([configured]).part<Algorithm>(plugin.name), { ...options });
}
