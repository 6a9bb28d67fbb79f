import type { Plugin } from '../../core/index.js';
import { pairwise } from './pairwise.js';
import { postAll } from './post-all.js';
import { balancedSpreadOut, spreadOut } from './spread-out.js';
import { twoLayer } from './two-layer.js';

/**
 * The built-in exchange kernels of two-phase I/O.
 * @group Stacks
 */
export function exchangeKernels(): Plugin[] {
  return [postAll(), pairwise(), spreadOut(), balancedSpreadOut(), twoLayer()];
}
