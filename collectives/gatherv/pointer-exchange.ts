// The Cray X1's gatherv: ranks exchange pointers and sizes, and each block is copied straight to its place in the
// root's buffer. Data that is private at both ends crosses its sender's stage.
// Cost: two meetings and at most p·n·β. Staging adds a copy, and a meeting for each chunk.
import { defineAlgorithm } from '../../core/index.js';
import { Board } from '../shared/board.js';
import { kindOf } from '../shared/signature.js';
import { onlyFor, transfer } from '../shared/transfer.js';

export const pointerExchangeGatherv = defineAlgorithm({
  operation: 'gatherv',
  name: 'pointerExchange',
  description: "The X1's exchange of pointers",
  attach(team) {
    const board = Board.of(team);
    const kind = kindOf('gatherv');
    return ({ send, recv, root }) => {
      board.begin(kind, root, 0);
      transfer(board, onlyFor(root, send), recv);
    };
  },
});
