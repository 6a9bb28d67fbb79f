// The Cray X1's gather: ranks exchange pointers, and each block is copied straight to its place in the root's buffer.
// Data that is private at both ends crosses its sender's stage.
// Cost: two meetings and p·n·β, or about n·β when long private blocks are pushed at once into a shared buffer. Staging
// adds a copy, and a meeting for each chunk.
import { defineAlgorithm } from '../../core/index.js';
import { Board } from '../shared/board.js';
import { kindOf } from '../shared/signature.js';
import { equalBlocks, onlyFor, transfer } from '../shared/transfer.js';

export const pointerExchangeGather = defineAlgorithm({
  operation: 'gather',
  name: 'pointerExchange',
  description: "The X1's exchange of pointers",
  attach(team) {
    const board = Board.of(team);
    const kind = kindOf('gather');
    return ({ send, recv, root }) => {
      board.begin(kind, root, send.bytes);
      transfer(board, onlyFor(root, send), team.rank === root ? equalBlocks(recv, team.size) : []);
    };
  },
});
