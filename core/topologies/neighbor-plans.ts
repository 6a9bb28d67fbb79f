// The neighbour collectives: one message along each edge, all at once.
import { bytesIn, equalBlocks, piecesOf } from '../collectives/blocks.js';
import { ScriptedPlan, type Plan } from '../collectives/plan.js';
import { roomFor, sizesOf } from '../collectives/value-plans.js';
import { PROC_NULL } from '../constants.js';
import type { Steps, Team } from '../contracts/algorithm.js';
import { MpiError } from '../errors.js';
import { Region, type MessageBuffer } from '../memory/region.js';
import { decodeValue, encodeValue } from '../values/codec.js';

/** The ranks that one rank receives from and sends to, in the order of its buffers' blocks. */
export interface Neighborhood {
  readonly sources: readonly number[];
  readonly destinations: readonly number[];
  /** The order in which to post the receives, which decides the block that each of one rank's messages fills. */
  readonly postingOrder?: readonly number[];
  /** True of a graph in which some rank would wait for one that does not send to it. */
  readonly lopsided?: boolean;
}

/** Reads a program's buffer as a block for each of some neighbours. */
type Cut<B> = (buffer: B, blocks: number, call: string) => Region[];

export const equalPieces: Cut<MessageBuffer> = (buffer, blocks, call) =>
  piecesOf(equalBlocks(buffer, blocks, call), blocks);

export const sameForAll: Cut<MessageBuffer> = (buffer, blocks, call) =>
  new Array<Region>(blocks).fill(Region.of(buffer, call));

export const sameValueForAll: Cut<unknown> = (value, blocks, call) =>
  new Array<Region>(blocks).fill(encodeValue(value, call));

function* trade(team: Team, around: Neighborhood, send: readonly Region[], recv: readonly Region[]): Steps {
  const { sources, destinations, postingOrder } = around;
  for (let turn = 0; turn < sources.length; turn++) {
    const block = postingOrder?.[turn] ?? turn;
    if (sources[block] !== PROC_NULL) team.recv(recv[block], sources[block]);
  }
  for (let block = 0; block < destinations.length; block++) {
    if (destinations[block] !== PROC_NULL) team.send(send[block], destinations[block]);
  }
  yield;
}

function checkSymmetric({ lopsided }: Neighborhood, call: string): void {
  if (!lopsided) return;
  const remedy = 'List each edge at both of its ends, or use createDistGraph.';
  throw new MpiError('MPI_ERR_TOPOLOGY', 'The graph has an edge that leads only one way.', remedy, { call });
}

export function neighborPlan<S, R>(
  around: Neighborhood,
  cutSend: Cut<S>,
  from: S,
  cutRecv: Cut<R>,
  to: R,
  call: string,
): Plan<void> {
  checkSymmetric(around, call);
  const send = cutSend(from, around.destinations.length, call);
  const recv = cutRecv(to, around.sources.length, call);
  return new ScriptedPlan(call, (team) => trade(team, around, send, recv));
}

export function neighborValuePlan<S, T>(around: Neighborhood, encode: Cut<S>, from: S, call: string): Plan<T[]> {
  checkSymmetric(around, call);
  const send = encode(from, around.destinations.length, call);
  return new ScriptedPlan(call, function* (team) {
    const sizes = new Float64Array(around.sources.length);
    yield* trade(team, around, piecesOf(sizesOf(send), send.length), piecesOf(bytesIn(sizes), sizes.length));
    const recv = roomFor(sizes);
    yield* trade(team, around, send, recv);
    return recv.map((message, i) => (around.sources[i] === PROC_NULL ? undefined : decodeValue(message, call)) as T);
  });
}
