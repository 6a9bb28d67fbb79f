// After "Design and Implementation of MPI on Puma Portals": spanning trees for short messages, buckets for long ones,
// and hybrids between. The paper calls 10 KB long; where the hybrids end is our choice.
import { KIB, rows } from './rows.js';
import type { System } from './system.js';

const SHORT = { maxBytes: 10 * KIB };
const HYBRID = ['treeBucket', { maxBytes: 128 * KIB }] as const;
const ALLGATHER = [['gatherBcast', { maxBytesTimesRanks: SHORT.maxBytes }], 'ring'] as const;

export const PUMA: System = {
  description: "Puma's trees, buckets and their hybrids",
  optimised: rows({
    barrier: ['unbalancedTree'],
    bcast: [['binomial', SHORT], HYBRID, 'scatterAllgather'],
    allgather: ALLGATHER,
    allgatherv: ALLGATHER,
    reduce: [['binomial', SHORT], HYBRID, 'ring'],
    allreduce: [['reduceBcast', SHORT], HYBRID, 'ring'],
    reduceScatter: ['ring'],
  }),
};
