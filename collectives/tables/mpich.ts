// MPICH's algorithms by messages, at its cut-offs. The last row of each operation serves any call.
import { KIB, rows } from './rows.js';

const ALLGATHER = [
  ['recursiveDoubling', { maxBytesTimesRanks: 512 * KIB - 1 }],
  ['bruck', { maxBytesTimesRanks: 80 * KIB - 1 }],
  'ring',
] as const;

export const MPICH_ROWS = rows({
  barrier: ['dissemination'],
  bcast: [
    ['binomial', { maxRanks: 7 }],
    ['binomial', { maxBytes: 12 * KIB - 1 }],
    ['scatterDoubling', { maxBytes: 512 * KIB - 1 }],
    'scatterAllgather',
  ],
  gather: ['binomial'],
  gatherv: ['linear'],
  scatter: ['binomial'],
  scatterv: ['linear'],
  allgather: ALLGATHER,
  allgatherv: ALLGATHER,
  alltoall: [['bruck', { maxBytes: 256, minRanks: 8 }], ['spreadOut', { maxBytes: 32 * KIB }], 'pairwise'],
  alltoallv: ['spreadOut'],
  reduce: [['binomial', { maxBytes: 2 * KIB }], 'rabenseifner'],
  allreduce: [['recursiveDoubling', { maxBytes: 2 * KIB }], 'rabenseifner'],
  reduceScatter: [
    ['recursiveHalving', { maxBytes: 512 * KIB - 1 }],
    ['recursiveDoubling', { maxBytes: 511 }],
    'pairwise',
  ],
  scan: ['recursiveDoubling'],
  exscan: ['recursiveDoubling'],
});
