// The Cray X1's short reduction. Each rank leaves its vector in a shared buffer and goes on, and the root combines them
// all in rank order.
// Cost: one transfer between cores and p·n·γ, up to 1 KiB. Longer data takes a meeting of all ranks for each KiB.
import { defineAlgorithm } from '../../core/index.js';
import { Board } from '../shared/board.js';
import { foldInRounds, foldNotes } from '../shared/fold.js';
import { kindOf } from '../shared/signature.js';

export const shortBuffersReduce = defineAlgorithm({
  operation: 'reduce',
  name: 'shortBuffers',
  description: "The X1's rotating buffers for short data",
  attach(team) {
    const board = Board.of(team);
    const kind = kindOf('reduce');
    return (call) => {
      const { send, recv, root } = call;
      board.begin(kind, root, send.bytes);
      if (send.bytes > board.capacity) return foldInRounds(board, call, team.rank === root);
      send.pack(0, send.bytes, board.memory, board.draft());
      board.post();
      if (team.rank !== root) return team.wake(root);
      board.read(0, team.size);
      foldNotes(board, call, recv);
    };
  },
});
