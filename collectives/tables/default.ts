// Shared memory on one node, and one leader for each node while a call's time is mostly latency.
import { KIB, rows } from './rows.js';
import type { System } from './system.js';

const SHORT = ['shortBuffers', { maxBytes: KIB }] as const;

export const DEFAULT: System = {
  description: 'Shared memory on one node, two levels on several, and otherwise as MPICH',
  defaults: { allreduceLargeMsg: 256 * KIB },
  optimised: [
    ...rows(
      {
        barrier: [['flags', { maxRanks: 16 }], ['flags', { oversubscribed: true }], 'jsTree'],
        bcast: [SHORT, 'inPlace'],
        gather: ['pointerExchange'],
        gatherv: ['pointerExchange'],
        scatter: ['pointerExchange'],
        scatterv: ['pointerExchange'],
        allgather: [SHORT, 'pointerExchange'],
        allgatherv: ['pointerExchange'],
        alltoall: [
          ['shortBuffers', { maxBytesTimesRanks: KIB }],
          ['swap', { minBytes: 256 * KIB, maxRanks: 2 }],
          'pointerExchange',
        ],
        alltoallv: ['pointerExchange'],
        reduce: [SHORT, 'slices'],
        allreduce: [['shortBuffers', { maxBytes: KIB, maxBytesTimesRanks: 8 * KIB }], 'slices'],
      },
      { placement: 'one-node' },
    ),
    ...rows(
      {
        barrier: ['twoLevel'],
        bcast: [['twoLevel', { maxBytes: 256 * KIB }]],
        allgather: [['twoLevel', { maxBytesTimesRanks: 80 * KIB }]],
        reduce: [['twoLevel', { maxBytes: 64 * KIB }]],
      },
      { placement: 'multi-rank-nodes' },
    ),
    ...rows({ alltoallv: [['windowed', { minRanks: 33 }]] }),
  ],
};
