// Cray's changes to MPICH2 on the XT and XE, most of which are the defaults of its variables.
import { KIB, rows } from './rows.js';
import type { System } from './system.js';

const NODE_AWARE = { placement: 'multi-rank-nodes' } as const;

/** After "Message Passing Toolkit (MPT) Software on XT3" and "Performance and Functional Improvements in MPT". */
export const XT3: System = {
  description: "The XT3's cut-offs; node-aware algorithms only on request",
  defaults: { optOn: false, bcastOnlyTree: true, alltoallShortMsg: 512, reduceShortMsg: 64 * KIB, alltoallvwFcsize: 0 },
  optimised: rows({ barrier: ['twoLevel'], allreduce: ['twoLevel'] }, NODE_AWARE),
  scattersOnPowersOfTwo: true,
};

/** After "Managing Cray XT MPI Runtime Environment Variables to Optimize and Scale Applications". */
export const XT4: System = {
  description: "The XT4's cut-offs, with a node-aware barrier and allreduce",
  defaults: {
    bcastOnlyTree: true,
    alltoallShortMsg: KIB,
    reduceShortMsg: 64 * KIB,
    allreduceLargeMsg: 256 * KIB,
    alltoallvwFcsize: 32,
  },
  optimised: rows({ barrier: ['twoLevel'] }, NODE_AWARE),
  scattersOnPowersOfTwo: true,
};

/** After "Gemini description, MPI". */
export const XE6: System = {
  description: "The XE6's cut-offs, with node-aware reductions",
  defaults: { bcastOnlyTree: true, allgatherVshortMsg: KIB, allgathervVshortMsg: KIB },
  optimised: [
    ...rows({ reduce: ['twoLevel'], allreduce: ['twoLevel'] }, NODE_AWARE),
    ...rows({
      alltoall: [
        ['bruck', { maxRanks: 512, maxBytes: 2 * KIB }],
        ['bruck', { maxRanks: 1024, maxBytes: KIB }],
        ['bruck', { maxBytes: 128 }],
        'pairwise',
      ],
    }),
  ],
};
