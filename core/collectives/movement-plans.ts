// Checks the arguments of the collectives that only move data.
import { IN_PLACE } from '../constants.js';
import { Region, type MessageBuffer } from '../memory/region.js';
import { NOTHING } from '../messaging/port.js';
import { checkSameSize, equalBlocks, refuseInPlace, varyingBlocks, type VaryingBuffer } from './blocks.js';
import type { Collective } from './collective.js';
import { SinglePlan, type Plan } from './plan.js';

/**
 * A buffer, or `IN_PLACE` to use this rank's part of the call's other buffer.
 * @group Programs
 */
export type InPlace<T> = T | typeof IN_PLACE;

/**
 * A buffer that only the root needs. Other ranks may pass anything.
 * @group Programs
 */
export type AtRoot<T> = T | null | undefined;

/** This rank's single block: a buffer of its own, or with `IN_PLACE` its place among all the blocks. */
function ownBlock(buffer: InPlace<MessageBuffer>, place: Region | undefined, call: string, sends = true): Region {
  if (buffer === IN_PLACE) return place ?? refuseInPlace(call);
  const region = Region.of(buffer, call);
  if (place !== undefined) checkSameSize(sends ? region.bytes : place.bytes, sends ? place.bytes : region.bytes, call);
  return region;
}

function placeIn(all: Region, { rank, size }: Collective): Region {
  return all.slice((all.bytes / size) * rank, all.bytes / size);
}

export function barrierPlan(call: string): Plan<void> {
  return new SinglePlan(call, 'barrier', {}, 0);
}

export function bcastPlan(team: Collective, buffer: MessageBuffer, root: number, call: string): Plan<void> {
  team.checkRoot(root, call);
  const data = Region.of(buffer, call);
  return new SinglePlan(call, 'bcast', { data, root }, data.bytes);
}

/** A gather or a scatter: `one` is this rank's block, and `all` the root's buffer. */
export function rootedPlan(
  team: Collective,
  operation: 'gather' | 'scatter',
  one: InPlace<MessageBuffer>,
  all: AtRoot<MessageBuffer>,
  root: number,
  call: string,
): Plan<void> {
  team.checkRoot(root, call);
  const gathers = operation === 'gather';
  const blocks = team.rank === root ? equalBlocks(all!, team.size, call) : NOTHING;
  const own = ownBlock(one, team.rank === root ? placeIn(blocks, team) : undefined, call, gathers);
  const [send, recv] = gathers ? [own, blocks] : [blocks, own];
  return new SinglePlan(call, operation, { send, recv, root }, own.bytes);
}

/** Like `rootedPlan`. Ranks know different sizes here, so selection sees none. */
export function rootedVaryingPlan(
  team: Collective,
  operation: 'gatherv' | 'scatterv',
  one: InPlace<MessageBuffer>,
  all: AtRoot<VaryingBuffer>,
  root: number,
  call: string,
): Plan<void> {
  team.checkRoot(root, call);
  const blocks = team.rank === root ? varyingBlocks(all!, team.size, call) : [];
  const own = ownBlock(one, blocks[team.rank], call, operation === 'gatherv');
  if (operation === 'gatherv') return new SinglePlan(call, operation, { send: own, recv: blocks, root }, 0);
  return new SinglePlan(call, operation, { send: blocks, recv: own, root }, 0);
}

export function allgatherPlan(
  team: Collective,
  one: InPlace<MessageBuffer>,
  all: MessageBuffer,
  call: string,
): Plan<void> {
  const recv = equalBlocks(all, team.size, call);
  const send = ownBlock(one, placeIn(recv, team), call);
  return new SinglePlan(call, 'allgather', { send, recv }, send.bytes);
}

export function allgathervPlan(
  team: Collective,
  one: InPlace<MessageBuffer>,
  all: VaryingBuffer,
  call: string,
): Plan<void> {
  const recv = varyingBlocks(all, team.size, call);
  const mean = recv.reduce((sum, block) => sum + block.bytes, 0) / team.size;
  return new SinglePlan(call, 'allgatherv', { send: ownBlock(one, recv[team.rank], call), recv }, mean);
}

export function alltoallPlan(
  team: Collective,
  from: InPlace<MessageBuffer>,
  to: MessageBuffer,
  call: string,
): Plan<void> {
  const recv = equalBlocks(to, team.size, call);
  const inPlace = from === IN_PLACE || from === to;
  const send = inPlace ? Region.allocate(recv.bytes) : equalBlocks(from, team.size, call);
  checkSameSize(send.bytes / team.size, recv.bytes / team.size, call);
  const plan = new SinglePlan(call, 'alltoall', { send, recv }, recv.bytes / team.size);
  if (inPlace) plan.before = () => send.copyFrom(recv);
  return plan;
}

/** An alltoallv or an alltoallw, according to how `cut` reads the buffers. */
export function alltoallvPlan<B>(
  team: Collective,
  cut: (buffer: B, blocks: number, call: string) => Region[],
  from: InPlace<B>,
  to: B,
  call: string,
): Plan<void> {
  const recv = cut(to, team.size, call);
  const inPlace = from === IN_PLACE || from === to;
  const send = inPlace ? recv.map((block) => Region.allocate(block.bytes)) : cut(from, team.size, call);
  checkSameSize(send[team.rank].bytes, recv[team.rank].bytes, call);
  const plan = new SinglePlan(call, 'alltoallv', { send, recv }, 0);
  if (inPlace) plan.before = () => send.forEach((block, i) => block.copyFrom(recv[i]));
  return plan;
}
