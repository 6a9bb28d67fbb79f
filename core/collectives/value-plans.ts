// The collectives of the Value family. Those that move values first exchange the sizes, then the bytes.
import { MpiError, show } from '../errors.js';
import { Region } from '../memory/region.js';
import { NOTHING } from '../messaging/port.js';
import { decodeValue, encodeValue } from '../values/codec.js';
import type { Collective } from './collective.js';
import type { Exchange } from './exchange.js';
import { ScriptedPlan, type Plan } from './plan.js';

type Script<T> = Generator<number | void, T, void>;

const over = (sizes: Float64Array): Region => Region.over(sizes, 0, sizes.byteLength);
const sizesOf = (messages: readonly Region[]): Region => over(Float64Array.from(messages, ({ bytes }) => bytes));

/** Room for messages of these sizes, in one allocation. */
function roomFor(sizes: Float64Array): Region[] {
  const all = Region.allocate(sizes.reduce((sum, bytes) => sum + bytes + 8, 0));
  let at = 0;
  return Array.from(sizes, (bytes) => {
    const room = all.slice(at, bytes);
    at += Math.ceil(bytes / 8) * 8;
    return room;
  });
}

function encodeEach(team: Collective, values: readonly unknown[] | null | undefined, call: string): Region[] {
  if (Array.isArray(values) && values.length === team.size) return Array.from(values, (v) => encodeValue(v, call));
  const problem = Array.isArray(values) ? `There are ${values.length} values.` : `The values are ${show(values)}.`;
  throw new MpiError('MPI_ERR_COUNT', problem, `Give an array of ${team.size}, one for each rank.`, { call });
}

function decodeEach<T>(messages: readonly Region[], call: string): T[] {
  return messages.map((message) => decodeValue(message, call) as T);
}

export function bcastValuePlan<T>(team: Collective, value: T | undefined, root: number, call: string): Plan<T> {
  team.checkRoot(root, call);
  const encoded = team.rank === root ? encodeValue(value, call) : undefined;
  return new ScriptedPlan(call, function* (exchange): Script<T> {
    const size = Float64Array.of(encoded?.bytes ?? 0);
    yield* exchange.phase('bcast', { data: over(size), root }, 8);
    const data = encoded ?? Region.allocate(size[0]);
    yield* exchange.phase('bcast', { data, root }, data.bytes);
    return (encoded ? value : decodeValue(data, call)) as T;
  });
}

function* gatherMessages(exchange: Exchange, send: Region, root: number): Script<Region[]> {
  const sizes = new Float64Array(exchange.rank === root ? exchange.size : 0);
  yield* exchange.phase('gather', { send: sizesOf([send]), recv: over(sizes), root }, 8);
  const recv = roomFor(sizes);
  yield* exchange.phase('gatherv', { send, recv, root }, 0);
  return recv;
}

export function gatherValuePlan<T>(team: Collective, value: T, root: number, call: string): Plan<T[] | undefined> {
  team.checkRoot(root, call);
  const send = encodeValue(value, call);
  return new ScriptedPlan(call, function* (exchange): Script<T[] | undefined> {
    const messages = yield* gatherMessages(exchange, send, root);
    return team.rank === root ? decodeEach(messages, call) : undefined;
  });
}

export function allgatherValuePlan<T>(team: Collective, value: T, call: string): Plan<T[]> {
  const send = encodeValue(value, call);
  return new ScriptedPlan(call, function* (exchange): Script<T[]> {
    const sizes = new Float64Array(team.size);
    yield* exchange.phase('allgather', { send: sizesOf([send]), recv: over(sizes) }, 8);
    const recv = roomFor(sizes);
    yield* exchange.phase('allgatherv', { send, recv }, sizes.reduce((sum, bytes) => sum + bytes) / team.size);
    return decodeEach(recv, call);
  });
}

export function scatterValuePlan<T>(
  team: Collective,
  values: readonly T[] | null | undefined,
  root: number,
  call: string,
): Plan<T> {
  team.checkRoot(root, call);
  const send = team.rank === root ? encodeEach(team, values, call) : [];
  return new ScriptedPlan(call, function* (exchange): Script<T> {
    const size = new Float64Array(1);
    yield* exchange.phase('scatter', { send: team.rank === root ? sizesOf(send) : NOTHING, recv: over(size), root }, 8);
    const recv = Region.allocate(size[0]);
    yield* exchange.phase('scatterv', { send, recv, root }, 0);
    return decodeValue(recv, call) as T;
  });
}

export function alltoallValuePlan<T>(team: Collective, values: readonly T[], call: string): Plan<T[]> {
  const send = encodeEach(team, values, call);
  return new ScriptedPlan(call, function* (exchange): Script<T[]> {
    const sizes = new Float64Array(team.size);
    yield* exchange.phase('alltoall', { send: sizesOf(send), recv: over(sizes) }, 8);
    const recv = roomFor(sizes);
    yield* exchange.phase('alltoallv', { send, recv }, 0);
    return decodeEach(recv, call);
  });
}
