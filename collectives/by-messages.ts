import type { Plugin } from '../core/index.js';
import { bruckAllgather } from './allgather/bruck.js';
import { gatherBcastAllgather } from './allgather/gather-bcast.js';
import { recursiveDoublingAllgather } from './allgather/recursive-doubling.js';
import { ringAllgather } from './allgather/ring.js';
import { twoLevelAllgather } from './allgather/two-level.js';
import { bruckAllgatherv } from './allgatherv/bruck.js';
import { gatherBcastAllgatherv } from './allgatherv/gather-bcast.js';
import { recursiveDoublingAllgatherv } from './allgatherv/recursive-doubling.js';
import { ringAllgatherv } from './allgatherv/ring.js';
import { rabenseifnerAllreduce } from './allreduce/rabenseifner.js';
import { recursiveDoublingAllreduce } from './allreduce/recursive-doubling.js';
import { reduceBcastAllreduce } from './allreduce/reduce-bcast.js';
import { ringAllreduce } from './allreduce/ring.js';
import { treeBucketAllreduce } from './allreduce/tree-bucket.js';
import { twoLevelAllreduce } from './allreduce/two-level.js';
import { bruckAlltoall } from './alltoall/bruck.js';
import { edgeColouringAlltoall } from './alltoall/edge-colouring.js';
import { pairwiseAlltoall } from './alltoall/pairwise.js';
import { spreadOutAlltoall } from './alltoall/spread-out.js';
import { balancedSpreadOutAlltoallv } from './alltoallv/balanced-spread-out.js';
import { edgeColouringAlltoallv } from './alltoallv/edge-colouring.js';
import { pairwiseAlltoallv } from './alltoallv/pairwise.js';
import { spreadOutAlltoallv } from './alltoallv/spread-out.js';
import { windowedAlltoallv } from './alltoallv/windowed.js';
import { disseminationBarrier } from './barrier/dissemination.js';
import { twoLevelBarrier } from './barrier/two-level.js';
import { unbalancedTreeBarrier } from './barrier/unbalanced-tree.js';
import { binomialBcast } from './bcast/binomial.js';
import { scatterAllgatherBcast } from './bcast/scatter-allgather.js';
import { scatterDoublingBcast } from './bcast/scatter-doubling.js';
import { treeBucketBcast } from './bcast/tree-bucket.js';
import { twoLevelBcast } from './bcast/two-level.js';
import { unbalancedTreeBcast } from './bcast/unbalanced-tree.js';
import { recursiveDoublingExscan } from './exscan/recursive-doubling.js';
import { binomialGather } from './gather/binomial.js';
import { linearGather } from './gather/linear.js';
import { binomialGatherv } from './gatherv/binomial.js';
import { linearGatherv } from './gatherv/linear.js';
import { pairwiseReduceScatter } from './reduce-scatter/pairwise.js';
import { recursiveDoublingReduceScatter } from './reduce-scatter/recursive-doubling.js';
import { recursiveHalvingReduceScatter } from './reduce-scatter/recursive-halving.js';
import { ringReduceScatter } from './reduce-scatter/ring.js';
import { binomialReduce } from './reduce/binomial.js';
import { rabenseifnerReduce } from './reduce/rabenseifner.js';
import { ringReduce } from './reduce/ring.js';
import { treeBucketReduce } from './reduce/tree-bucket.js';
import { twoLevelReduce } from './reduce/two-level.js';
import { recursiveDoublingScan } from './scan/recursive-doubling.js';
import { binomialScatter } from './scatter/binomial.js';
import { linearScatter } from './scatter/linear.js';
import { linearScatterv } from './scatterv/linear.js';
import { synchronousScatterv } from './scatterv/synchronous.js';

/** The algorithms by messages. The first of each operation serves any call. */
export function messageAlgorithms(): Plugin[] {
  return [
    disseminationBarrier,
    twoLevelBarrier,
    unbalancedTreeBarrier,
    binomialBcast,
    scatterAllgatherBcast,
    scatterDoublingBcast,
    treeBucketBcast(),
    twoLevelBcast,
    unbalancedTreeBcast,
    linearGather,
    binomialGather,
    linearGatherv,
    binomialGatherv,
    linearScatter,
    binomialScatter,
    linearScatterv,
    synchronousScatterv,
    ringAllgather,
    bruckAllgather,
    gatherBcastAllgather,
    recursiveDoublingAllgather,
    twoLevelAllgather,
    ringAllgatherv,
    bruckAllgatherv,
    gatherBcastAllgatherv,
    recursiveDoublingAllgatherv,
    spreadOutAlltoall(),
    bruckAlltoall,
    edgeColouringAlltoall,
    pairwiseAlltoall,
    spreadOutAlltoallv(),
    balancedSpreadOutAlltoallv(),
    edgeColouringAlltoallv,
    pairwiseAlltoallv,
    windowedAlltoallv(),
    binomialReduce,
    rabenseifnerReduce,
    ringReduce,
    treeBucketReduce(),
    twoLevelReduce,
    recursiveDoublingAllreduce,
    rabenseifnerAllreduce,
    reduceBcastAllreduce,
    ringAllreduce,
    treeBucketAllreduce(),
    twoLevelAllreduce,
    pairwiseReduceScatter,
    recursiveDoublingReduceScatter,
    recursiveHalvingReduceScatter,
    ringReduceScatter,
    recursiveDoublingScan,
    recursiveDoublingExscan,
  ];
}
