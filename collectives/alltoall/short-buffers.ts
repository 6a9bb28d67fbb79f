// The Cray X1's short alltoall. Each rank leaves its blocks in a shared buffer, and picks its own out of every rank's.
// Buffers rotate, so no second meeting guards their reuse.
// Cost: one meeting for each KiB of a rank's p blocks, and 2·p·n·β.
import { defineAlgorithm } from '../../core/index.js';
import { Board } from '../shared/board.js';
import { kindOf } from '../shared/signature.js';

export const shortBuffersAlltoall = defineAlgorithm({
  operation: 'alltoall',
  name: 'shortBuffers',
  description: "The X1's rotating buffers for short data",
  attach(team) {
    const board = Board.of(team);
    const kind = kindOf('alltoall');
    const { rank, size } = team;
    const { memory } = board;
    const piece = Math.floor(board.capacity / size / 8) * 8;
    return ({ send, recv }) => {
      const block = send.bytes / size;
      board.begin(kind, 0, block);
      for (let done = 0; done === 0 || done < block; done += piece) {
        const bytes = Math.min(piece, block - done);
        const at = board.draft();
        for (let to = 0; to < size; to++) send.pack(to * block + done, bytes, memory, at + to * bytes);
        board.meet();
        for (let from = 0; from < size; from++)
          recv.unpack(from * block + done, bytes, memory, board.payloadAt(from) + rank * bytes);
      }
    };
  },
});
