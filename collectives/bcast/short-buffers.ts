// The Cray X1's short broadcast. The root leaves the data in a shared buffer and goes on; buffers rotate, so it checks
// that the others have read one only when it needs it again.
// Cost: one transfer between cores, up to 1 KiB. Longer data takes a meeting of all ranks for each KiB.
import { defineAlgorithm, type Region } from '../../core/index.js';
import { Board } from '../shared/board.js';
import { kindOf } from '../shared/signature.js';

export const shortBuffersBcast = defineAlgorithm({
  operation: 'bcast',
  name: 'shortBuffers',
  description: "The X1's rotating buffers for short data",
  attach(team) {
    const board = Board.of(team);
    const kind = kindOf('bcast');
    const { memory } = board;
    const inRounds = (data: Region, root: number): void => {
      for (let done = 0; done < data.bytes; done += board.capacity) {
        const bytes = Math.min(board.capacity, data.bytes - done);
        const at = board.draft();
        if (team.rank === root) data.pack(done, bytes, memory, at);
        board.meet();
        if (team.rank !== root) data.unpack(done, bytes, memory, board.payloadAt(root));
      }
    };
    return ({ data, root }) => {
      board.begin(kind, root, data.bytes);
      if (data.bytes > board.capacity) return inRounds(data, root);
      const at = board.draft();
      if (team.rank === root) {
        data.pack(0, data.bytes, memory, at);
        board.post();
        board.wakeAll();
      } else {
        board.post();
        board.read(root, root + 1);
        data.unpack(0, data.bytes, memory, board.payloadAt(root));
      }
    };
  },
});
