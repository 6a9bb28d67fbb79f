// After "Optimizing MPI Collectives for X1" and "Cray X1 MPI Implementation": shared buffers for short messages, and an
// exchange of pointers for the rest. Lengths that the papers count in elements are taken as doubles. They do not say
// where an alltoall becomes "very long", so that cut-off is ours.
import { KIB, rows } from './rows.js';
import type { System } from './system.js';

const ONE_NODE = { placement: 'one-node' } as const;
const SHORT = ['shortBuffers', { ...ONE_NODE, maxBytes: 64 }] as const;
const SHORT_VECTOR = ['shortBuffers', { ...ONE_NODE, maxBytes: 127 * 8 }] as const;
const FEW_FOR_EACH_RANK = { maxBytesOverRanks: 64 * 8 };
const POINTERS = ['pointerExchange', ONE_NODE] as const;

export const X1: System = {
  description: "The X1's shared buffers and pointer exchange",
  optimised: rows({
    barrier: [['jsTree', ONE_NODE]],
    bcast: [SHORT, ['inPlace', { ...ONE_NODE, maxRanks: 31 }], 'binomial'],
    gather: [POINTERS],
    gatherv: [POINTERS],
    scatter: [POINTERS],
    scatterv: [POINTERS],
    allgather: [SHORT, POINTERS],
    allgatherv: [POINTERS],
    alltoall: [SHORT, ['pointerExchange', { ...ONE_NODE, maxBytes: 256 * KIB }], 'edgeColouring'],
    alltoallv: [POINTERS],
    reduce: [SHORT_VECTOR, ['binomial', FEW_FOR_EACH_RANK], 'rabenseifner'],
    allreduce: [SHORT_VECTOR, ['recursiveDoubling', FEW_FOR_EACH_RANK], 'rabenseifner'],
  }),
};
