// Checks the arguments of the collectives that only move data.
import { IN_PLACE } from '../constants.js';
import { spanning } from '../intercommunicators/spanning.js';
import { Region, type MessageBuffer } from '../memory/region.js';
import { NOTHING } from '../messaging/port.js';
import { checkSameSize, coincide, equalBlocks, varyingBlocks, type VaryingBuffer } from './blocks.js';
import type { Collective } from './collective.js';
import { SinglePlan, type Plan } from './plan.js';
import { blocksOf, isInter, refuseInPlace, roleOf } from './roles.js';

/**
 * A buffer, or `IN_PLACE` to use this rank's part of the call's other buffer.
 * @group Programs
 */
export type InPlace<T> = T | typeof IN_PLACE;

/**
 * An argument that some ranks do not need, according to who the root is. They may pass anything.
 * @group Programs
 */
export type AtRoot<T> = T | null | undefined;

/** This rank's single block: a buffer of its own, or with `IN_PLACE` its place among all the blocks. */
function ownBlock(
  team: Collective,
  buffer: InPlace<MessageBuffer>,
  place: Region | undefined,
  call: string,
  sends = true,
): Region {
  if (buffer === IN_PLACE) return place ?? refuseInPlace(team, call);
  const region = Region.of(buffer, call);
  if (place !== undefined) checkSameSize(sends ? region.bytes : place.bytes, sends ? place.bytes : region.bytes, call);
  return region;
}

/** On an intercommunicator, the blocks are those of the other side, and this rank has no place among them. */
function placeIn(all: Region | Region[], team: Collective): Region | undefined {
  if (isInter(team)) return undefined;
  const { rank, size } = team;
  return Array.isArray(all) ? all[rank] : all.slice((all.bytes / size) * rank, all.bytes / size);
}

export function barrierPlan(team: Collective, call: string): Plan<void> {
  return spanning(team, new SinglePlan(call, 'barrier', {}, 0));
}

export function bcastPlan(team: Collective, buffer: AtRoot<MessageBuffer>, root: number, call: string): Plan<void> {
  const { isRoot, isMember } = roleOf(team, root, call);
  const data = isRoot || isMember ? Region.of(buffer!, call) : NOTHING;
  return spanning(team, new SinglePlan(call, 'bcast', { data, root }, data.bytes));
}

/** A gather or a scatter: `one` is this rank's block, and `all` the root's buffer. */
export function rootedPlan(
  team: Collective,
  operation: 'gather' | 'scatter',
  one: AtRoot<InPlace<MessageBuffer>>,
  all: AtRoot<MessageBuffer>,
  root: number,
  call: string,
): Plan<void> {
  const { isRoot, isMember } = roleOf(team, root, call);
  const gathers = operation === 'gather';
  const blocks = isRoot ? equalBlocks(all!, blocksOf(team), call) : NOTHING;
  const place = isRoot ? placeIn(blocks, team) : undefined;
  const own = isMember || one === IN_PLACE ? ownBlock(team, one!, place, call, gathers) : NOTHING;
  const [send, recv] = gathers ? [own, blocks] : [blocks, own];
  return spanning(team, new SinglePlan(call, operation, { send, recv, root }, own.bytes));
}

/** Like `rootedPlan`. Ranks know different sizes here, so selection sees none. */
export function rootedVaryingPlan(
  team: Collective,
  operation: 'gatherv' | 'scatterv',
  one: AtRoot<InPlace<MessageBuffer>>,
  all: AtRoot<VaryingBuffer>,
  root: number,
  call: string,
): Plan<void> {
  const { isRoot, isMember } = roleOf(team, root, call);
  const gathers = operation === 'gatherv';
  const blocks = isRoot ? varyingBlocks(all!, blocksOf(team), call) : [];
  const own = isMember || one === IN_PLACE ? ownBlock(team, one!, placeIn(blocks, team), call, gathers) : NOTHING;
  if (gathers) return spanning(team, new SinglePlan(call, operation, { send: own, recv: blocks, root }, 0));
  return spanning(team, new SinglePlan(call, operation, { send: blocks, recv: own, root }, 0));
}

export function allgatherPlan(
  team: Collective,
  one: InPlace<MessageBuffer>,
  all: MessageBuffer,
  call: string,
): Plan<void> {
  const recv = equalBlocks(all, blocksOf(team), call);
  const send = ownBlock(team, one, placeIn(recv, team), call);
  return spanning(team, new SinglePlan(call, 'allgather', { send, recv }, send.bytes));
}

export function allgathervPlan(
  team: Collective,
  one: InPlace<MessageBuffer>,
  all: VaryingBuffer,
  call: string,
): Plan<void> {
  const recv = varyingBlocks(all, blocksOf(team), call);
  const send = ownBlock(team, one, placeIn(recv, team), call);
  const mean = recv.reduce((sum, block) => sum + block.bytes, 0) / recv.length;
  return spanning(team, new SinglePlan(call, 'allgatherv', { send, recv }, mean));
}

export function alltoallPlan(
  team: Collective,
  from: InPlace<MessageBuffer>,
  to: MessageBuffer,
  call: string,
): Plan<void> {
  const blocks = blocksOf(team);
  const recv = equalBlocks(to, blocks, call);
  const given = from === IN_PLACE ? recv : equalBlocks(from, blocks, call);
  if (!isInter(team)) checkSameSize(given.bytes / blocks, recv.bytes / blocks, call);
  const inPlace = given === recv || coincide(given, recv, call);
  if (inPlace && isInter(team)) refuseInPlace(team, call);
  const send = inPlace ? Region.allocate(recv.bytes) : given;
  const plan = new SinglePlan(call, 'alltoall', { send, recv }, recv.bytes / blocks);
  if (inPlace) plan.before = () => send.copyFrom(recv);
  return spanning(team, plan);
}

/** An alltoallv or an alltoallw, according to how `cut` reads the buffers. */
export function alltoallvPlan<B>(
  team: Collective,
  cut: (buffer: B, blocks: number, call: string) => Region[],
  from: InPlace<B>,
  to: B,
  call: string,
): Plan<void> {
  const recv = cut(to, blocksOf(team), call);
  const given = from === IN_PLACE ? recv : cut(from, recv.length, call);
  if (!isInter(team)) checkSameSize(given[team.rank].bytes, recv[team.rank].bytes, call);
  const inPlace = given === recv || given.some((block, i) => coincide(block, recv[i], call));
  if (inPlace && isInter(team)) refuseInPlace(team, call);
  const send = inPlace ? given.map((block) => Region.allocate(block.bytes)) : given;
  const plan = new SinglePlan(call, 'alltoallv', { send, recv }, 0);
  if (inPlace) plan.before = () => send.forEach((block, i) => block.copyFrom(given[i]));
  return spanning(team, plan);
}
