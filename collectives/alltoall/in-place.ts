// SMARTMAP's alltoall: each rank in turn is the root, and all the others copy their blocks out of its buffer, so the
// cores read one buffer at a time.
// Cost: p·(two meetings + n·β); from private arrays, the root also stages its p blocks.
import { defineAlgorithm } from '../../core/index.js';
import { Board } from '../shared/board.js';
import { kindOf } from '../shared/signature.js';
import { equalBlocks, onlyFor, transfer } from '../shared/transfer.js';

export const inPlaceAlltoall = defineAlgorithm({
  operation: 'alltoall',
  name: 'inPlace',
  description: "SMARTMAP's copies from one rank's buffer at a time",
  attach(team) {
    const board = Board.of(team);
    const kind = kindOf('alltoall');
    const { rank, size } = team;
    return ({ send, recv }) => {
      board.begin(kind, 0, send.bytes / size);
      const [sends, recvs] = [equalBlocks(send, size), equalBlocks(recv, size)];
      for (let root = 0; root < size; root++) transfer(board, root === rank ? sends : [], onlyFor(root, recvs[root]));
    };
  },
});
