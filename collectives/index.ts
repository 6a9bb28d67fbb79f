import type { Plugin } from '../core/index.js';
import { messageAlgorithms } from './by-messages.js';
import { sharedAlgorithms } from './shared/index.js';

/**
 * Every built-in collective algorithm, for a stack of your own.
 * @group Stacks
 */
export function collectiveAlgorithms(): Plugin[] {
  return [...messageAlgorithms(), ...sharedAlgorithms()];
}
