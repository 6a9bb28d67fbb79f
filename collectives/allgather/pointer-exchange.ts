// The Cray X1's allgather: each rank publishes a pointer to its block, and pulls those of all the others. Data that is
// private at both ends crosses its sender's stage.
// Cost: two meetings and p·n·β. Staging adds a copy, and a meeting for each chunk.
import { defineAlgorithm } from '../../core/index.js';
import { Board } from '../shared/board.js';
import { kindOf } from '../shared/signature.js';
import { equalBlocks, toEach, transfer } from '../shared/transfer.js';

export const pointerExchangeAllgather = defineAlgorithm({
  operation: 'allgather',
  name: 'pointerExchange',
  description: "The X1's exchange of pointers",
  attach(team) {
    const board = Board.of(team);
    const kind = kindOf('allgather');
    return ({ send, recv }) => {
      board.begin(kind, 0, send.bytes);
      transfer(board, toEach(send, team.size), equalBlocks(recv, team.size));
    };
  },
});
