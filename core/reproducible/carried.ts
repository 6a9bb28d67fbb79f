import type { Reduction } from '../contracts/algorithm.js';
import { Datatype } from '../datatypes/datatype.js';
import type { Region } from '../memory/region.js';
import { Op } from '../ops/op.js';
import type { Widening } from './widening.js';

const slotBytes = (bytes: number): number => Math.ceil(bytes / 8) * 8;

/**
 * For any operator. The wide form has a slot for each rank, zero but for its own, so a bitwise or collects all the
 * operands. The operator then folds them from the left, in rank order.
 */
export class Carried implements Widening {
  readonly reduction: Reduction = Op.reduction(Op.BOR, Datatype.INT32, 'reduce');

  constructor(
    private readonly operator: Reduction,
    private readonly rank: number,
    private readonly size: number,
  ) {}

  wideBytes(bytes: number): number {
    return this.size * slotBytes(bytes);
  }

  widen(items: Region, wide: Region): void {
    wide.slice(this.rank * slotBytes(items.bytes), items.bytes).copyFrom(items);
  }

  narrow(wide: Region, items: Region, ranks: number): void {
    const slot = (rank: number): Region => wide.slice(rank * slotBytes(items.bytes), items.bytes);
    for (let rank = 1; rank < ranks; rank++) this.operator.apply(slot(rank - 1), slot(rank));
    items.copyFrom(slot(ranks - 1));
  }
}
