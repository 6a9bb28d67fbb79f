// Checks the arguments of reductions, and gives their algorithms dense, aligned operands.
import { IN_PLACE } from '../constants.js';
import { Datatype } from '../datatypes/datatype.js';
import { MpiError } from '../errors.js';
import { spanning } from '../intercommunicators/spanning.js';
import { Region, type MessageBuffer } from '../memory/region.js';
import { NOTHING } from '../messaging/port.js';
import { Op } from '../ops/op.js';
import { reproducibleIfSet } from '../reproducible/plan.js';
import type { ReducingOperation } from '../reproducible/rounds.js';
import { checkList, checkSameSize, coincide, equalBlocks } from './blocks.js';
import type { Collective } from './collective.js';
import type { AtRoot, InPlace } from './movement-plans.js';
import { SinglePlan, type Plan } from './plan.js';
import { isInter, refuseInPlace, roleOf } from './roles.js';

/** Stands for the counts of a `reduceScatterBlock`. */
export const EQUAL_PIECES: readonly number[] = [];

/** Every operator is defined on it, so a rank without data can still have its operator checked. */
const NO_TYPE = Datatype.contiguous(0, Datatype.BYTE);

/** The region itself if an operator can work on it where it lies, and otherwise room for a packed copy. */
function workable(region: Region): Region {
  const { data, type, dense, start } = region;
  if (dense && start === 0 && data.BYTES_PER_ELEMENT === type.size) return region;
  const width = type.element?.arrayClass?.BYTES_PER_ELEMENT ?? 1;
  return dense && (data.byteOffset + start) % width === 0 ? region : Region.allocate(region.bytes);
}

function checkSameType(send: Region, recv: Region, call: string): void {
  if (send.type === recv.type || send.type.element === recv.type.element || send.bytes * recv.bytes === 0) return;
  const problem = `The send buffer holds ${send.type.name}, and the receive buffer ${recv.type.name}.`;
  throw new MpiError('MPI_ERR_TYPE', problem, 'Use the same type for both.', { call });
}

/** What a rank with a result in `to` contributes: `to` itself if the call is in place. */
function contribution(team: Collective, source: InPlace<MessageBuffer>, to: Region, call: string): Region {
  const from = source === IN_PLACE ? to : Region.of(source, call);
  checkSameType(from, to, call);
  checkSameSize(from.bytes, to.bytes, call);
  if (from !== to && !coincide(from, to, call)) return from;
  return isInter(team) ? refuseInPlace(team, call) : to;
}

/** Adds the packing and unpacking of operands that an algorithm could not use where they lie. */
function staged<O extends ReducingOperation>(
  team: Collective,
  plain: SinglePlan<O>,
  op: Op,
  from: Region,
  to: Region,
): Plan<void> {
  const { send, recv } = plain.call;
  const inter = isInter(team);
  const plan = inter ? plain : reproducibleIfSet(team, plain, op, from.type);
  if (send !== from) plan.before = () => send.copyFrom(from);
  if (recv !== to) plan.after = () => to.copyFrom(recv);
  return inter ? spanning(team, plan, (local) => reproducibleIfSet(team, local, op, from.type)) : plan;
}

/** An allreduce, scan or exscan: every rank has both buffers. */
export function reductionPlan(
  team: Collective,
  operation: 'allreduce' | 'scan' | 'exscan',
  source: InPlace<MessageBuffer>,
  target: MessageBuffer,
  op: Op,
  call: string,
): Plan<void> {
  const to = Region.of(target, call);
  const from = contribution(team, source, to, call);
  const recv = workable(to);
  const send = from === to ? recv : workable(from);
  const plan = new SinglePlan(call, operation, { send, recv, reduction: Op.reduction(op, from.type, call) }, to.bytes);
  const untouched = operation === 'exscan' && team.rank === 0;
  return staged(team, plan, op, from, untouched ? recv : to);
}

export function reducePlan(
  team: Collective,
  source: AtRoot<InPlace<MessageBuffer>>,
  target: AtRoot<MessageBuffer>,
  op: Op,
  root: number,
  call: string,
): Plan<void> {
  const { isRoot, isMember } = roleOf(team, root, call);
  if (source === IN_PLACE && !(isRoot && isMember)) refuseInPlace(team, call);
  const to = isRoot ? Region.of(target!, call) : NOTHING;
  let from = NOTHING;
  if (isMember) from = isRoot ? contribution(team, source!, to, call) : Region.of(source as MessageBuffer, call);
  const recv = workable(to);
  const send = from === to ? recv : workable(from);
  const reduction = Op.reduction(op, isMember ? from.type : isRoot ? to.type : NO_TYPE, call);
  const plan = new SinglePlan(call, 'reduce', { send, recv, reduction, root }, from.bytes);
  return staged(team, plan, op, from, to);
}

/** With `IN_PLACE`, the result replaces the start of the contribution. */
export function reduceScatterPlan(
  team: Collective,
  source: InPlace<MessageBuffer>,
  target: MessageBuffer,
  counts: ArrayLike<number>,
  op: Op,
  call: string,
): Plan<void> {
  const inPlace = source === IN_PLACE || source === target;
  if (inPlace && isInter(team)) refuseInPlace(team, call);
  const whole = inPlace ? target : source;
  const equal = counts === EQUAL_PIECES;
  const from = equal ? equalBlocks(whole, team.size, call) : Region.of(whole, call);
  if (!equal) checkList(counts, 'counts', team.size, call);
  const sizes = Array.from(
    { length: team.size },
    (_, i) => (equal ? from.count / team.size : counts[i]) * from.type.size,
  );
  const total = sizes.reduce((sum, size) => sum + size);
  if (total !== from.bytes) {
    const problem = `The counts add up to ${total / from.type.size} items, and the contribution has ${from.count}.`;
    throw new MpiError('MPI_ERR_COUNT', problem, 'Make the two agree.', { call });
  }
  const own = sizes[team.rank];
  const room = inPlace ? from : Region.of(target, call);
  checkSameType(from, room, call);
  if (room.bytes < own || (equal && !inPlace)) checkSameSize(own, room.bytes, call);
  const to = room.slice(0, own);
  const send = from.data === to.data ? Region.allocate(from.bytes) : workable(from);
  const recv = workable(to);
  const reduction = Op.reduction(op, from.type, call);
  const plan = new SinglePlan(call, 'reduceScatter', { send, recv, reduction, sizes }, total);
  return staged(team, plan, op, from, to);
}

/**
 * Computes `inout = input op inout`, element by element, on this rank alone.
 * @group Programs
 */
export function reduceLocal(input: MessageBuffer, inout: MessageBuffer, op: Op = Op.SUM): void {
  const call = 'reduceLocal';
  const [from, to] = [Region.of(input, call), Region.of(inout, call)];
  checkSameType(from, to, call);
  checkSameSize(from.bytes, to.bytes, call);
  const [left, right] = [workable(from), workable(to)];
  left.copyFrom(from);
  right.copyFrom(to);
  Op.reduction(op, from.type, call).apply(left, right);
  to.copyFrom(right);
}
