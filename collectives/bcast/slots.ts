// The Cray T3D's broadcast. Each rank describes its buffer to its parent in an unbalanced tree; the parent puts the
// data there and says so.
// Cost: a meeting, and ⌈lg p⌉·n·β; twice that into private arrays.
import { defineAlgorithm } from '../../core/index.js';
import { unbalancedTree } from '../common/unbalanced-tree.js';
import { Board } from '../shared/board.js';
import { kindOf } from '../shared/signature.js';
import { Slots } from '../shared/slots.js';
import { Stage } from '../shared/stage.js';

export const slotsBcast = defineAlgorithm({
  operation: 'bcast',
  name: 'slots',
  description: "The T3D's puts, arranged through up and down slots",
  attach(team) {
    const board = Board.of(team);
    const kind = kindOf('bcast');
    const { rank, size } = team;
    return ({ data, root }) => {
      board.begin(kind, root, data.bytes);
      const stage = Stage.of(board);
      // A put trusts the size of its target.
      board.barrier();
      const slots = Slots.of(team);
      const { parent, children } = unbalancedTree((rank - root + size) % size, size);
      if (parent !== undefined) slots.receive(data, (parent + root) % size, stage);
      for (const child of children) slots.put(data, (child + root) % size, stage);
    };
  },
});
