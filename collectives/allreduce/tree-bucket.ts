// On a mesh w wide and h high, buckets go round every row, each piece goes up and down its column by a tree, and the
// finished pieces travel round every row. The operator must be commutative.
// Cost: (w − 1 + ⌈lg h⌉)·(2α + 2n/w·β + n/w·γ).
import type { Plugin } from '../../core/index.js';
import { circulate } from '../allgather/ring.js';
import { combining, inTurn, moving } from '../common/cost.js';
import { defineTreeBucket } from '../common/mesh.js';
import { evenPieces } from '../common/pieces.js';
import { fillBuckets } from '../reduce-scatter/ring.js';
import { treeAllreduce, treeAllreduceCost } from './reduce-bcast.js';

export const treeBucketAllreduce = (): Plugin =>
  defineTreeBucket({
    operation: 'allreduce',
    cost: (w, h, n) => inTurn(combining(w - 1, n / w), treeAllreduceCost(h, n / w), moving(w - 1, n / w)),
    *run({ width, row, column }, { send, recv, reduction }) {
      if (width === 1) return yield* treeAllreduce(column, { send, recv, reduction });
      const mine = evenPieces(send, width, reduction.itemBytes);
      const result = evenPieces(recv, width, reduction.itemBytes);
      const piece = result(row.rank);
      yield* fillBuckets(row, mine, mine(0).bytes, piece, reduction);
      yield* treeAllreduce(column, { send: piece, recv: piece, reduction });
      yield* circulate(row, result);
    },
  });
