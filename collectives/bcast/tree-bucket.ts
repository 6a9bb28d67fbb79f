// On a mesh w wide and h high, the root scatters the data along its row, each piece goes down its column by a tree,
// and the pieces travel round every row.
// Cost: (⌈lg w⌉ + ⌈lg h⌉ + w − 1)·α + (2(w − 1) + ⌈lg h⌉)·n/w·β.
import type { Plugin } from '../../core/index.js';
import { circulate } from '../allgather/ring.js';
import { binomialTree, scatterDown } from '../common/binomial-tree.js';
import { doubling, inTurn, moving, rounds } from '../common/cost.js';
import { defineTreeBucket } from '../common/mesh.js';
import { evenPieces } from '../common/pieces.js';
import { treeBcast } from './binomial.js';

export const treeBucketBcast = (): Plugin =>
  defineTreeBucket({
    operation: 'bcast',
    cost: (w, h, n) => inTurn(doubling(w, n / w), moving(rounds(h) + w - 1, n / w)),
    *run({ width, row, column }, { data, root }) {
      const piece = evenPieces(data, width);
      const [rootX, rootY] = [root % width, Math.floor(root / width)];
      const inRootRow = column.rank === rootY;
      if (inRootRow) yield* scatterDown(row, binomialTree(row, rootX), piece);
      yield* treeBcast(column, { data: piece(row.rank), root: rootY });
      yield* circulate(row, piece, inRootRow ? rootX : undefined);
    },
  });
