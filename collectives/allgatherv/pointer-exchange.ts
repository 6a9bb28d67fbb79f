// The Cray X1's allgatherv: each rank publishes the address and size of its block, and pulls those of all the others.
// Data that is private at both ends crosses its sender's stage.
// Cost: two meetings and p·n·β. Staging adds a copy, and a meeting for each chunk.
import { defineAlgorithm } from '../../core/index.js';
import { Board } from '../shared/board.js';
import { kindOf } from '../shared/signature.js';
import { toEach, transfer } from '../shared/transfer.js';

export const pointerExchangeAllgatherv = defineAlgorithm({
  operation: 'allgatherv',
  name: 'pointerExchange',
  description: "The X1's exchange of pointers",
  attach(team) {
    const board = Board.of(team);
    const kind = kindOf('allgatherv');
    return ({ send, recv }) => {
      board.begin(kind, 0, 0);
      transfer(board, toEach(send, team.size), recv);
    };
  },
});
