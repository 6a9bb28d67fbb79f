// Checks the arguments of reductions, and gives their algorithms dense, aligned operands.
import { IN_PLACE } from '../constants.js';
import type { Operation } from '../contracts/algorithm.js';
import { MpiError } from '../errors.js';
import { Region, type MessageBuffer } from '../memory/region.js';
import { NOTHING } from '../messaging/port.js';
import { Op } from '../ops/op.js';
import { reproducibleIfSet } from '../reproducible/plan.js';
import { checkList, checkSameSize, equalBlocks, refuseInPlace } from './blocks.js';
import type { Collective } from './collective.js';
import type { AtRoot, InPlace } from './movement-plans.js';
import { SinglePlan, type Plan } from './plan.js';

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

/** Adds the packing and unpacking of operands that an algorithm could not use where they lie. */
function staged<O extends Operation>(
  plan: SinglePlan<O>,
  from: Region,
  send: Region,
  to: Region,
  recv: Region,
): Plan<void> {
  if (send !== from) plan.before = () => send.copyFrom(from);
  if (recv !== to) plan.after = () => to.copyFrom(recv);
  return plan;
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
  const from = source === IN_PLACE || source === target ? to : Region.of(source, call);
  checkSameType(from, to, call);
  checkSameSize(from.bytes, to.bytes, call);
  const recv = workable(to);
  const send = from === to ? recv : workable(from);
  const plan = new SinglePlan(call, operation, { send, recv, reduction: Op.reduction(op, from.type, call) }, to.bytes);
  const untouched = operation === 'exscan' && team.rank === 0;
  return staged(reproducibleIfSet(team, plan, op, from.type), from, send, untouched ? recv : to, recv);
}

export function reducePlan(
  team: Collective,
  source: InPlace<MessageBuffer>,
  target: AtRoot<MessageBuffer>,
  op: Op,
  root: number,
  call: string,
): Plan<void> {
  team.checkRoot(root, call);
  const isRoot = team.rank === root;
  if (source === IN_PLACE && !isRoot) refuseInPlace(call);
  const to = isRoot ? Region.of(target!, call) : NOTHING;
  const from = source === IN_PLACE || (isRoot && source === target) ? to : Region.of(source, call);
  checkSameType(from, to, call);
  if (isRoot) checkSameSize(from.bytes, to.bytes, call);
  const recv = workable(to);
  const send = from === to ? recv : workable(from);
  const reduction = Op.reduction(op, from.type, call);
  const plan = new SinglePlan(call, 'reduce', { send, recv, reduction, root }, from.bytes);
  return staged(reproducibleIfSet(team, plan, op, from.type), from, send, to, recv);
}

/** Without `counts`, the pieces are equal. With `IN_PLACE`, the result replaces the start of the contribution. */
export function reduceScatterPlan(
  team: Collective,
  source: InPlace<MessageBuffer>,
  target: MessageBuffer,
  counts: ArrayLike<number> | undefined,
  op: Op,
  call: string,
): Plan<void> {
  const inPlace = source === IN_PLACE || source === target;
  const whole = inPlace ? target : source;
  const from = counts === undefined ? equalBlocks(whole, team.size, call) : Region.of(whole, call);
  if (counts !== undefined) checkList(counts, 'counts', team.size, call);
  const sizes = Array.from({ length: team.size }, (_, i) => (counts?.[i] ?? from.count / team.size) * from.type.size);
  const total = sizes.reduce((sum, size) => sum + size);
  if (total !== from.bytes) {
    const problem = `The counts add up to ${total / from.type.size} items, and the contribution has ${from.count}.`;
    throw new MpiError('MPI_ERR_COUNT', problem, 'Make the two agree.', { call });
  }
  const own = sizes[team.rank];
  const room = inPlace ? from : Region.of(target, call);
  checkSameType(from, room, call);
  if (room.bytes < own) checkSameSize(own, room.bytes, call);
  const to = room.slice(0, own);
  const send = inPlace ? Region.allocate(from.bytes) : workable(from);
  const recv = workable(to);
  const reduction = Op.reduction(op, from.type, call);
  const plan = new SinglePlan(call, 'reduceScatter', { send, recv, reduction, sizes }, total);
  return staged(reproducibleIfSet(team, plan, op, from.type), from, send, to, recv);
}

/** Computes `inout = input op inout` on this rank alone. */
export function reduceLocal(input: MessageBuffer, inout: MessageBuffer, op: Op, call: string): void {
  const [from, to] = [Region.of(input, call), Region.of(inout, call)];
  checkSameType(from, to, call);
  checkSameSize(from.bytes, to.bytes, call);
  const [left, right] = [workable(from), workable(to)];
  left.copyFrom(from);
  right.copyFrom(to);
  Op.reduction(op, from.type, call).apply(left, right);
  to.copyFrom(right);
}
