// The Cray X1's short allreduce, with every rank as its own master: each leaves its vector in a shared buffer, and
// combines them all in rank order. So all get the same bits, and none waits twice.
// Cost: one meeting and p·n·γ, up to 1 KiB. Longer data takes a meeting of all ranks for each KiB.
import { defineAlgorithm } from '../../core/index.js';
import { Board } from '../shared/board.js';
import { foldInRounds, foldNotes } from '../shared/fold.js';
import { kindOf } from '../shared/signature.js';

export const shortBuffersAllreduce = defineAlgorithm({
  operation: 'allreduce',
  name: 'shortBuffers',
  description: "The X1's rotating buffers for short data",
  attach(team) {
    const board = Board.of(team);
    const kind = kindOf('allreduce');
    return (call) => {
      const { send, recv } = call;
      board.begin(kind, 0, send.bytes);
      if (send.bytes > board.capacity) return foldInRounds(board, call, true);
      send.pack(0, send.bytes, board.memory, board.draft());
      board.meet();
      foldNotes(board, call, recv);
    };
  },
});
