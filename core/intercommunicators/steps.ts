// The collectives of an intercommunicator. Each side runs the ordinary algorithms among its own ranks, and its rank 0,
// the leader, talks to the other side. Remote rank r is addressed as `side.size + r`. Each body waits for its transfers.
import { cut, piecesOf } from '../collectives/blocks.js';
import type { Exchange } from '../collectives/exchange.js';
import { SinglePlan } from '../collectives/plan.js';
import { PROC_NULL, ROOT } from '../constants.js';
import type { CollectiveCalls, CollectiveOperation, ReductionCall, Steps } from '../contracts/algorithm.js';
import { Region } from '../memory/region.js';
import { NOTHING } from '../messaging/port.js';

/** Adapts the reduction within one side, as the setting for reproducible results needs. */
export type Refine = (plan: SinglePlan<'reduce'>) => SinglePlan<'reduce'>;

type Body<O extends CollectiveOperation> = (
  side: Exchange,
  call: CollectiveCalls[O],
  remoteSize: number,
  refine?: Refine,
) => Steps;

const LEADER = 0;

function* sendTo(side: Exchange, data: Region, remoteRank: number): Steps {
  side.send(data, side.size + remoteRank);
  yield;
}

function* recvFrom(side: Exchange, data: Region, remoteRank: number): Steps {
  side.recv(data, side.size + remoteRank);
  yield;
}

function* swapLeaders(side: Exchange, send: Region, recv: Region): Steps {
  if (side.rank !== LEADER) return;
  side.recv(recv, side.size + LEADER);
  yield* sendTo(side, send, LEADER);
}

function leaderRoom(side: Exchange, bytes: number): Region {
  return side.rank === LEADER ? side.scratch(bytes) : NOTHING;
}

function* gatherAtLeader(side: Exchange, send: Region): Generator<number | void, Region, void> {
  const recv = leaderRoom(side, send.bytes * side.size);
  yield* side.phase('gather', { send, recv, root: LEADER }, send.bytes);
  return recv;
}

function* reduceAtLeader(
  side: Exchange,
  { send, reduction }: ReductionCall,
  refine?: Refine,
): Generator<number | void, Region, void> {
  // Not scratch, which a refined plan may give back as it goes.
  const recv = side.rank === LEADER ? Region.allocate(send.bytes) : NOTHING;
  const plan = new SinglePlan('reduce', 'reduce', { send, recv, reduction, root: LEADER }, send.bytes);
  yield* (refine?.(plan) ?? plan).begin(side);
  yield;
  return recv;
}

function bcastFromLeader(side: Exchange, data: Region): Steps {
  return side.phase('bcast', { data, root: LEADER }, data.bytes);
}

/** Each rank begins at another block, so that no remote rank is everyone's first. */
function* transpose(side: Exchange, send: readonly Region[], recv: readonly Region[]): Steps {
  for (let step = 0; step < send.length; step++) {
    const other = (side.rank + step) % send.length;
    side.recv(recv[other], side.size + other);
    side.send(send[other], side.size + other);
  }
  yield;
}

/** The standard defines no scans here. */
export const SPANNING_STEPS: { readonly [O in CollectiveOperation]?: Body<O> } = {
  *barrier(side) {
    yield* side.phase('barrier', {}, 0);
    yield* swapLeaders(side, NOTHING, NOTHING);
    yield* side.phase('barrier', {}, 0);
  },

  *bcast(side, { data, root }) {
    if (root === PROC_NULL) return;
    if (root === ROOT) return yield* sendTo(side, data, LEADER);
    if (side.rank === LEADER) yield* recvFrom(side, data, root);
    yield* bcastFromLeader(side, data);
  },

  *gather(side, { send, recv, root }) {
    if (root === PROC_NULL) return;
    if (root === ROOT) return yield* recvFrom(side, recv, LEADER);
    const all = yield* gatherAtLeader(side, send);
    if (side.rank === LEADER) yield* sendTo(side, all, root);
  },

  *gatherv(side, { send, recv, root }) {
    if (root === ROOT) recv.forEach((block, from) => side.recv(block, side.size + from));
    else if (root !== PROC_NULL) side.send(send, side.size + root);
    yield;
  },

  *scatter(side, { send, recv, root }) {
    if (root === PROC_NULL) return;
    if (root === ROOT) return yield* sendTo(side, send, LEADER);
    const all = leaderRoom(side, recv.bytes * side.size);
    if (side.rank === LEADER) yield* recvFrom(side, all, root);
    yield* side.phase('scatter', { send: all, recv, root: LEADER }, recv.bytes);
  },

  *scatterv(side, { send, recv, root }) {
    if (root === ROOT) send.forEach((block, to) => side.send(block, side.size + to));
    else if (root !== PROC_NULL) side.recv(recv, side.size + root);
    yield;
  },

  *allgather(side, { send, recv }) {
    yield* swapLeaders(side, yield* gatherAtLeader(side, send), recv);
    yield* bcastFromLeader(side, recv);
  },

  // Only the other side knows the sizes of this side's blocks, so its leader collects them.
  *allgatherv(side, { send, recv }) {
    const sizes = recv.map(({ bytes }) => bytes);
    const all = side.scratch(sizes.reduce((sum, bytes) => sum + bytes));
    const packed = cut(all, sizes);
    if (side.rank === LEADER) packed.forEach((block, from) => side.recv(block, side.size + from));
    yield* sendTo(side, send, LEADER);
    yield* bcastFromLeader(side, all);
    recv.forEach((block, from) => block.copyFrom(packed[from]));
  },

  alltoall: (side, { send, recv }, blocks) => transpose(side, piecesOf(send, blocks), piecesOf(recv, blocks)),

  alltoallv: (side, { send, recv }) => transpose(side, send, recv),

  *reduce(side, call, _, refine) {
    if (call.root === PROC_NULL) return;
    if (call.root === ROOT) return yield* recvFrom(side, call.recv, LEADER);
    const combined = yield* reduceAtLeader(side, call, refine);
    if (side.rank === LEADER) yield* sendTo(side, combined, call.root);
  },

  *allreduce(side, call, _, refine) {
    yield* swapLeaders(side, yield* reduceAtLeader(side, call, refine), call.recv);
    yield* bcastFromLeader(side, call.recv);
  },

  *reduceScatter(side, call, _, refine) {
    const ours = yield* reduceAtLeader(side, call, refine);
    const theirs = leaderRoom(side, call.send.bytes);
    yield* swapLeaders(side, ours, theirs);
    const send = side.rank === LEADER ? cut(theirs, call.sizes) : [];
    yield* side.phase('scatterv', { send, recv: call.recv, root: LEADER }, 0);
  },
};
