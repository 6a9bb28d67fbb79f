// After "CRI/EPCC MPI for Cray T3D": trees through dedicated slots, and a direct, staggered alltoall. Calls that the
// slots cannot serve take the same trees by messages. There is no counterpart of the hardware barrier.
import { rows } from './rows.js';
import type { System } from './system.js';

const SLOTS = ['slots', { placement: 'one-node' }] as const;

export const T3D: System = {
  description: "The T3D's trees of slots",
  optimised: rows({
    barrier: [SLOTS, 'unbalancedTree'],
    bcast: [SLOTS, 'unbalancedTree'],
    reduce: [SLOTS, 'binomial'],
    alltoall: ['spreadOut'],
  }),
};
