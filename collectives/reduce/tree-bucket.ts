// On a mesh w wide and h high, buckets go round every row, each piece is reduced up its column by a tree, and the root
// gathers the pieces along its row. The operator must be commutative.
// Cost: (w − 1 + ⌈lg h⌉)·(α + n/w·β + n/w·γ) + ⌈lg w⌉·α + (w − 1)·n/w·β.
import type { Plugin } from '../../core/index.js';
import { binomialTree, gatherUp } from '../common/binomial-tree.js';
import { combining, doubling, inTurn, rounds } from '../common/cost.js';
import { defineTreeBucket } from '../common/mesh.js';
import { evenPieces } from '../common/pieces.js';
import { fillBuckets } from '../reduce-scatter/ring.js';
import { treeReduce } from './binomial.js';

export const treeBucketReduce = (): Plugin =>
  defineTreeBucket({
    operation: 'reduce',
    cost: (w, h, n) => inTurn(combining(w - 1 + rounds(h), n / w), doubling(w, n / w)),
    *run({ width, row, column }, { send, recv, reduction, root }) {
      if (width === 1) return yield* treeReduce(column, { send, recv, reduction, root });
      const [rootX, rootY] = [root % width, Math.floor(root / width)];
      const isRoot = row.rank === rootX && column.rank === rootY;
      const mine = evenPieces(send, width, reduction.itemBytes);
      const result = evenPieces(isRoot ? recv : row.scratch(send.bytes), width, reduction.itemBytes);
      const piece = result(row.rank);
      yield* fillBuckets(row, mine, mine(0).bytes, piece, reduction);
      yield* treeReduce(column, { send: piece, recv: piece, reduction, root: rootY });
      if (column.rank === rootY) yield* gatherUp(row, binomialTree(row, rootX), result);
    },
  });
