// The collectives of the Value family. Those that move values first exchange the sizes, then the bytes.
import { MpiError, show } from '../errors.js';
import { phase } from '../intercommunicators/spanning.js';
import { Region } from '../memory/region.js';
import { NOTHING } from '../messaging/port.js';
import { decodeValue, encodeValue } from '../values/codec.js';
import { bytesIn } from './blocks.js';
import type { Collective } from './collective.js';
import { ScriptedPlan, type Plan } from './plan.js';
import { blocksOf, roleOf } from './roles.js';

type Phases<T> = Generator<number | void, T, void>;

export const sizesOf = (messages: readonly Region[]): Region =>
  bytesIn(Float64Array.from(messages, ({ bytes }) => bytes));

/** Room for messages of these sizes, in one allocation. */
export function roomFor(sizes: Float64Array): Region[] {
  const all = Region.allocate(sizes.reduce((sum, bytes) => sum + bytes + 8, 0));
  let at = 0;
  return Array.from(sizes, (bytes) => {
    const room = all.slice(at, bytes);
    at += Math.ceil(bytes / 8) * 8;
    return room;
  });
}

export function encodeEach(values: readonly unknown[] | null | undefined, blocks: number, call: string): Region[] {
  if (Array.isArray(values) && values.length === blocks) return Array.from(values, (v) => encodeValue(v, call));
  const problem = Array.isArray(values) ? `There are ${values.length} values.` : `The values are ${show(values)}.`;
  throw new MpiError('MPI_ERR_COUNT', problem, `Give an array of ${blocks}, one for each rank.`, { call });
}

function decodeEach<T>(messages: readonly Region[], call: string): T[] {
  return messages.map((message) => decodeValue(message, call) as T);
}

export function bcastValuePlan<T>(team: Collective, value: T | undefined, root: number, call: string): Plan<T> {
  const { isRoot, isMember } = roleOf(team, root, call);
  const encoded = isRoot ? encodeValue(value, call) : undefined;
  return new ScriptedPlan(call, function* (exchange): Phases<T> {
    const size = Float64Array.of(encoded?.bytes ?? 0);
    yield* phase(team, exchange, 'bcast', { data: bytesIn(size), root }, 8);
    const data = encoded ?? Region.allocate(size[0]);
    yield* phase(team, exchange, 'bcast', { data, root }, data.bytes);
    return (isRoot ? value : isMember ? decodeValue(data, call) : undefined) as T;
  });
}

export function gatherValuePlan<T>(team: Collective, value: T, root: number, call: string): Plan<T[] | undefined> {
  const { isRoot, isMember } = roleOf(team, root, call);
  const send = isMember ? encodeValue(value, call) : NOTHING;
  return new ScriptedPlan(call, function* (exchange): Phases<T[] | undefined> {
    const sizes = new Float64Array(isRoot ? blocksOf(team) : 0);
    yield* phase(team, exchange, 'gather', { send: sizesOf([send]), recv: bytesIn(sizes), root }, 8);
    const recv = roomFor(sizes);
    yield* phase(team, exchange, 'gatherv', { send, recv, root }, 0);
    return isRoot ? decodeEach(recv, call) : undefined;
  });
}

export function allgatherValuePlan<T>(team: Collective, value: T, call: string): Plan<T[]> {
  const send = encodeValue(value, call);
  return new ScriptedPlan(call, function* (exchange): Phases<T[]> {
    const sizes = new Float64Array(blocksOf(team));
    yield* phase(team, exchange, 'allgather', { send: sizesOf([send]), recv: bytesIn(sizes) }, 8);
    const recv = roomFor(sizes);
    yield* phase(
      team,
      exchange,
      'allgatherv',
      { send, recv },
      sizes.reduce((sum, bytes) => sum + bytes) / sizes.length,
    );
    return decodeEach(recv, call);
  });
}

export function scatterValuePlan<T>(
  team: Collective,
  values: readonly T[] | null | undefined,
  root: number,
  call: string,
): Plan<T> {
  const { isRoot, isMember } = roleOf(team, root, call);
  const send = isRoot ? encodeEach(values, blocksOf(team), call) : [];
  return new ScriptedPlan(call, function* (exchange): Phases<T> {
    const size = new Float64Array(1);
    yield* phase(team, exchange, 'scatter', { send: sizesOf(send), recv: bytesIn(size), root }, 8);
    const recv = Region.allocate(size[0]);
    yield* phase(team, exchange, 'scatterv', { send, recv, root }, 0);
    return (isMember ? decodeValue(recv, call) : undefined) as T;
  });
}

export function alltoallValuePlan<T>(team: Collective, values: readonly T[], call: string): Plan<T[]> {
  const send = encodeEach(values, blocksOf(team), call);
  return new ScriptedPlan(call, function* (exchange): Phases<T[]> {
    const sizes = new Float64Array(send.length);
    yield* phase(team, exchange, 'alltoall', { send: sizesOf(send), recv: bytesIn(sizes) }, 8);
    const recv = roomFor(sizes);
    yield* phase(team, exchange, 'alltoallv', { send, recv }, 0);
    return decodeEach(recv, call);
  });
}
