import type { Plugin } from '../core/index.js';
import { ringAllgather } from './allgather/ring.js';
import { ringAllgatherv } from './allgatherv/ring.js';
import { recursiveDoublingAllreduce } from './allreduce/recursive-doubling.js';
import { spreadOutAlltoall } from './alltoall/spread-out.js';
import { spreadOutAlltoallv } from './alltoallv/spread-out.js';
import { disseminationBarrier } from './barrier/dissemination.js';
import { binomialBcast } from './bcast/binomial.js';
import { recursiveDoublingExscan } from './exscan/recursive-doubling.js';
import { linearGather } from './gather/linear.js';
import { linearGatherv } from './gatherv/linear.js';
import { binomialReduce } from './reduce/binomial.js';
import { pairwiseReduceScatter } from './reduce-scatter/pairwise.js';
import { recursiveDoublingScan } from './scan/recursive-doubling.js';
import { linearScatter } from './scatter/linear.js';
import { linearScatterv } from './scatterv/linear.js';
import { sharedAlgorithms } from './shared/index.js';

/**
 * Every built-in collective algorithm, for a stack of your own.
 * @group Stacks
 */
export function algorithms(): Plugin[] {
  return [
    disseminationBarrier,
    binomialBcast,
    linearGather,
    linearGatherv,
    linearScatter,
    linearScatterv,
    ringAllgather,
    ringAllgatherv,
    spreadOutAlltoall,
    spreadOutAlltoallv,
    binomialReduce,
    recursiveDoublingAllreduce,
    pairwiseReduceScatter,
    recursiveDoublingScan,
    recursiveDoublingExscan,
    ...sharedAlgorithms(),
  ];
}
