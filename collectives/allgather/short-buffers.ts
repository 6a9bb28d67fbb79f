// The Cray X1's short allgather. Each rank leaves its block in a shared buffer, and reads those of all the others.
// Buffers rotate, so no second meeting guards their reuse.
// Cost: one meeting for each KiB of a block, and p·n·β.
import { defineAlgorithm } from '../../core/index.js';
import { Board } from '../shared/board.js';
import { kindOf } from '../shared/signature.js';

export const shortBuffersAllgather = defineAlgorithm({
  operation: 'allgather',
  name: 'shortBuffers',
  description: "The X1's rotating buffers for short data",
  attach(team) {
    const board = Board.of(team);
    const kind = kindOf('allgather');
    const { memory, capacity } = board;
    return ({ send, recv }) => {
      const block = send.bytes;
      board.begin(kind, 0, block);
      for (let done = 0; done === 0 || done < block; done += capacity) {
        const bytes = Math.min(capacity, block - done);
        send.pack(done, bytes, memory, board.draft());
        board.meet();
        for (let rank = 0; rank < team.size; rank++)
          recv.unpack(rank * block + done, bytes, memory, board.payloadAt(rank));
      }
    };
  },
});
