// Atomic updates of window memory. They hold the window's guard and are otherwise plain arithmetic, so they serve
// every type alike: floats, 64-bit integers, complex numbers and pairs.
import type { Datatype } from '../datatypes/datatype.js';
import { Memory } from '../memory/memory.js';
import { Region } from '../memory/region.js';
import { Op } from '../ops/op.js';
import type { Control } from './control.js';

const PIECE_BYTES = 16 * 1024;
const [OPERAND, VALUE] = [0, PIECE_BYTES];
let scratch: Memory | undefined;

/** The most bytes of whole elements that are updated in one step. */
export const pieceOf = (element: Datatype): number => PIECE_BYTES - (PIECE_BYTES % element.size);

/** Whether arithmetic can run on a region where it lies. */
function isAligned({ dense, data, start }: Region, { alignment }: Datatype): boolean {
  return dense && start % alignment === 0 && data.byteOffset % alignment === 0;
}

/** Computes `target = origin op target`, and leaves the old values in `result`. All are as long as `target`. */
export function accumulate(
  control: Control,
  target: Region,
  element: Datatype,
  op: Op,
  origin: Region | undefined,
  result: Region | undefined,
): void {
  const memory = (scratch ??= Memory.allocate(2 * PIECE_BYTES));
  const piece = pieceOf(element);
  const reduction = op === Op.REPLACE || op === Op.NO_OP ? undefined : Op.reduction(op, element, 'accumulate');
  const inPlace = isAligned(target, element);
  for (let from = 0; from < target.bytes; from += piece) {
    const length = Math.min(piece, target.bytes - from);
    origin?.pack(from, length, memory, OPERAND);
    control.enter();
    if (result !== undefined || (reduction !== undefined && !inPlace)) target.pack(from, length, memory, VALUE);
    result?.unpack(from, length, memory, VALUE);
    if (reduction !== undefined) {
      const values = inPlace ? target.slice(from, length) : Region.over(memory.f64, VALUE, length);
      reduction.apply(Region.over(memory.f64, OPERAND, length), values);
      if (!inPlace) target.unpack(from, length, memory, VALUE);
    } else if (op === Op.REPLACE) target.unpack(from, length, memory, OPERAND);
    control.leave();
  }
}

/** Replaces one element with `origin` if it has the bits of `compare`, and leaves its old value in `result`. */
export function compareAndSwap(
  control: Control,
  target: Region,
  origin: Region,
  compare: Region,
  result: Region,
): void {
  const memory = (scratch ??= Memory.allocate(2 * PIECE_BYTES));
  const { bytes } = target;
  const expected = OPERAND + PIECE_BYTES / 2;
  origin.pack(0, bytes, memory, OPERAND);
  compare.pack(0, bytes, memory, expected);
  control.enter();
  target.pack(0, bytes, memory, VALUE);
  let same = 0;
  while (same < bytes && memory.u8[VALUE + same] === memory.u8[expected + same]) same++;
  if (same === bytes) target.unpack(0, bytes, memory, OPERAND);
  control.leave();
  result.unpack(0, bytes, memory, VALUE);
}
