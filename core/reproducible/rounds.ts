// Runs a reduction's ordinary algorithm on widened operands, a part at a time, so that memory stays bounded.
import { cut } from '../collectives/blocks.js';
import type { Exchange } from '../collectives/exchange.js';
import type { CollectiveCalls, Steps } from '../contracts/algorithm.js';
import type { Region } from '../memory/region.js';
import type { Widening } from './widening.js';

export type ReducingOperation = 'reduce' | 'allreduce' | 'reduceScatter' | 'scan' | 'exscan';
type ReducingCall = CollectiveCalls[ReducingOperation];

const ROUND_BYTES = 2 ** 20;

const total = (sizes: readonly number[]): number => sizes.reduce((sum, size) => sum + size);

/** How many ranks' operands this rank's result combines: none if it gets no result. */
export function operandsOf(operation: ReducingOperation, call: ReducingCall, rank: number, size: number): number {
  if (operation === 'scan' || operation === 'exscan') return operation === 'scan' ? rank + 1 : rank;
  return 'root' in call && call.root !== rank ? 0 : size;
}

/** The bytes of `whole` from `from`, at most `bytes` of them. */
function partOf(whole: Region, from: number, bytes: number): Region {
  const start = Math.min(from, whole.bytes);
  return whole.slice(start, Math.min(bytes, whole.bytes - start));
}

export function* widenedRounds(
  exchange: Exchange,
  operation: ReducingOperation,
  call: ReducingCall,
  widening: Widening,
): Steps {
  const operands = operandsOf(operation, call, exchange.rank, exchange.size);
  // A reduce-scatter has a piece for each rank, and a round takes a part of every piece. The others have one piece.
  const pieces = 'sizes' in call ? cut(call.send, call.sizes) : [call.send];
  const own = 'sizes' in call ? exchange.rank : 0;
  const { itemBytes } = call.reduction;
  const stride = itemBytes * Math.ceil(ROUND_BYTES / (pieces.length * widening.wideBytes(itemBytes)));
  const longest = pieces.reduce((most, { bytes }) => Math.max(most, bytes), 0);

  for (let from = 0; from < longest; from += stride) {
    const parts = pieces.map((piece) => partOf(piece, from, stride));
    const sizes = parts.map(({ bytes }) => widening.wideBytes(bytes));
    const send = exchange.scratch(total(sizes));
    const recv = exchange.scratch('root' in call && operands === 0 ? 0 : sizes[own]);
    new Uint8Array(send.data.buffer, send.data.byteOffset + send.start, send.bytes).fill(0);
    cut(send, sizes).forEach((wide, i) => widening.widen(parts[i], wide));
    const wideCall = { ...call, ...('sizes' in call && { sizes }), send, recv, reduction: widening.reduction };
    yield* exchange.phase(operation, wideCall, send.bytes);
    if (operands > 0) widening.narrow(recv, partOf(call.recv, from, stride), operands);
    exchange.releaseScratch();
  }
}
