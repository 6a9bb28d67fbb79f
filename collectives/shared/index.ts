import type { Plugin } from '../../core/index.js';
import { pointerExchangeAllgather } from '../allgather/pointer-exchange.js';
import { shortBuffersAllgather } from '../allgather/short-buffers.js';
import { pointerExchangeAllgatherv } from '../allgatherv/pointer-exchange.js';
import { inPlaceAllreduce } from '../allreduce/in-place.js';
import { shortBuffersAllreduce } from '../allreduce/short-buffers.js';
import { slicesAllreduce } from '../allreduce/slices.js';
import { inPlaceAlltoall } from '../alltoall/in-place.js';
import { pointerExchangeAlltoall } from '../alltoall/pointer-exchange.js';
import { shortBuffersAlltoall } from '../alltoall/short-buffers.js';
import { swapAlltoall } from '../alltoall/swap.js';
import { pointerExchangeAlltoallv } from '../alltoallv/pointer-exchange.js';
import { counterBarrier } from '../barrier/counter.js';
import { flagsBarrier } from '../barrier/flags.js';
import { fourWayBarrier } from '../barrier/four-way.js';
import { jsTreeBarrier } from '../barrier/js-tree.js';
import { mcsTreeBarrier } from '../barrier/mcs-tree.js';
import { slotsBarrier } from '../barrier/slots.js';
import { inPlaceBcast } from '../bcast/in-place.js';
import { shortBuffersBcast } from '../bcast/short-buffers.js';
import { slotsBcast } from '../bcast/slots.js';
import { pointerExchangeGather } from '../gather/pointer-exchange.js';
import { pointerExchangeGatherv } from '../gatherv/pointer-exchange.js';
import { inPlaceReduce } from '../reduce/in-place.js';
import { shortBuffersReduce } from '../reduce/short-buffers.js';
import { slicesReduce } from '../reduce/slices.js';
import { slotsReduce } from '../reduce/slots.js';
import { pointerExchangeScatter } from '../scatter/pointer-exchange.js';
import { pointerExchangeScatterv } from '../scatterv/pointer-exchange.js';

/** The algorithms that work in shared memory. */
export function sharedAlgorithms(): Plugin[] {
  return [
    flagsBarrier,
    counterBarrier,
    fourWayBarrier,
    mcsTreeBarrier,
    jsTreeBarrier,
    slotsBarrier,
    shortBuffersBcast,
    inPlaceBcast,
    slotsBcast,
    shortBuffersReduce,
    inPlaceReduce,
    slicesReduce,
    slotsReduce,
    shortBuffersAllreduce,
    inPlaceAllreduce,
    slicesAllreduce,
    shortBuffersAllgather,
    shortBuffersAlltoall,
    inPlaceAlltoall,
    pointerExchangeGather,
    pointerExchangeGatherv,
    pointerExchangeScatter,
    pointerExchangeScatterv,
    pointerExchangeAllgather,
    pointerExchangeAllgatherv,
    pointerExchangeAlltoall,
    swapAlltoall,
    pointerExchangeAlltoallv,
  ];
}
