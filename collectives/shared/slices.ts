// A reduction that shares out the work. Each round takes a chunk of the vector and cuts it into a slice for each rank.
// Ranks stage the slices of the others, meet, and combine their own slice where one of its operands lies. The results
// are collected after the next meeting, so there is one meeting a round.
import type { ReductionCall } from '../../core/index.js';
import { operandIn, type Board } from './board.js';
import { foldWhole, wholeItems } from './fold.js';
import { Stage } from './stage.js';

/** Leaves the result in `recv` if it is `wanted`. Call it after `board.begin`. */
export function reduceInSlices(board: Board, call: ReductionCall, wanted: boolean): void {
  const { send, recv, reduction } = call;
  const { rank, size } = board.team;
  if (size === 1) return recv.copyFrom(send);
  const stage = Stage.of(board, 2);
  const { memories } = stage;
  // A short vector is shared out evenly too.
  const even = Math.ceil(send.bytes / reduction.itemBytes / size) * reduction.itemBytes;
  const slice = Math.min(wholeItems(Math.floor(stage.chunkBytes / size), call), Math.max(even, reduction.itemBytes));
  if (slice === 0) return foldWhole(board, call, wanted);

  const startOf = (round: number, owner: number): number => (round * size + owner) * slice;
  const lengthOf = (round: number, owner: number): number => Math.min(slice, send.bytes - startOf(round, owner));
  const placeOf = (round: number, owner: number): number => stage.chunkAt(round) + owner * slice;
  /** The rank whose staged copy of a slice becomes the result. If it is another rank, the owner stages nothing. */
  const holderOf = (owner: number): number => (reduction.commutative ? (owner + size - 1) % size : size - 1);

  const combine = (round: number): void => {
    const bytes = lengthOf(round, rank);
    if (bytes <= 0) return;
    const holder = holderOf(rank);
    const result = operandIn(memories[holder], placeOf(round, rank), bytes, send);
    for (let other = size - 1; other >= 0; other--) {
      if (other === rank && other !== holder) reduction.apply(send.slice(startOf(round, rank), bytes), result);
      else if (other !== holder) reduction.apply(operandIn(memories[other], placeOf(round, rank), bytes, send), result);
    }
    collect(round, rank);
  };
  const collect = (round: number, owner: number): void => {
    const bytes = lengthOf(round, owner);
    if (wanted && bytes > 0)
      recv.unpack(startOf(round, owner), bytes, memories[holderOf(owner)], placeOf(round, owner));
  };

  const rounds = Math.ceil(send.bytes / (slice * size));
  for (let round = 0; round <= rounds; round++) {
    for (let owner = 0; owner < size; owner++) {
      const bytes = lengthOf(round, owner);
      if (bytes <= 0 || (owner === rank && holderOf(rank) !== rank)) continue;
      send.pack(startOf(round, owner), bytes, stage.own, placeOf(round, owner));
    }
    board.barrier();
    combine(round);
    for (let step = 1; round > 0 && step < size; step++) collect(round - 1, (rank + step) % size);
  }
  board.barrier();
}
