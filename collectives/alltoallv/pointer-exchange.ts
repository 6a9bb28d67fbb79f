// The Cray X1's alltoallv: each rank publishes the address and size of every block, and all ranks copy at once, each
// starting at its neighbour. Data that is private at both ends crosses its sender's stage.
// Cost: two meetings and p·n·β. Staging adds a copy, and a meeting for each chunk.
import { defineAlgorithm } from '../../core/index.js';
import { Board } from '../shared/board.js';
import { kindOf } from '../shared/signature.js';
import { transfer } from '../shared/transfer.js';

export const pointerExchangeAlltoallv = defineAlgorithm({
  operation: 'alltoallv',
  name: 'pointerExchange',
  description: "The X1's exchange of pointers",
  attach(team) {
    const board = Board.of(team);
    const kind = kindOf('alltoallv');
    return ({ send, recv }) => {
      board.begin(kind, 0, 0);
      transfer(board, send, recv);
    };
  },
});
