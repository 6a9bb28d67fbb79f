import { testSystemChoices, testSystemExplains } from '../collectives/selection-support.js';

testSystemChoices([
  [
    'xt3',
    {},
    { 'alltoall 512': 'bruck', 'alltoall 513': 'spreadOut', allreduce: 'recursiveDoubling', alltoallv: 'windowed' },
  ],
  [
    'xt4',
    {},
    { 'alltoall 1024': 'bruck', 'reduce 65536': 'binomial', 'reduce 65537': 'rabenseifner', allreduce: 'twoLevel' },
  ],
  [
    'xe6',
    {},
    { 'alltoall 2048': 'bruck', 'alltoall 2049': 'pairwise', 'allgather 1024': 'gatherBcast', reduce: 'twoLevel' },
  ],
  ['puma', {}, { allreduce: 'reduceBcast', 'allreduce 20000': 'treeBucket', 'allreduce 200000': 'ring' }],
  ['t3d', {}, { 'bcast 8 0,1': 'slots', bcast: 'unbalancedTree', 'reduce 8 0,1': 'slots' }],
  [
    'x1',
    {},
    { 'alltoall 64 0,1': 'shortBuffers', 'alltoall 65 0,1': 'pointerExchange', 'allreduce 1537': 'rabenseifner' },
  ],
]);

testSystemExplains([
  ['xe6', 'alltoall -n 1024 --bytes 1k', {}, 'bruck'],
  ['xe6', 'alltoall -n 1025 --bytes 129', {}, 'pairwise'],
  ['xe6', 'bcast -n 16 --bytes 64k', {}, 'binomial'],
  ['xt4', 'bcast -n 16 --bytes 64k', {}, 'scatterDoubling'],
  ['xt4', 'bcast -n 12 --bytes 64k', {}, 'binomial'],
]);
