// The Cray X1's scatterv: the root publishes the address and size of each block, and all ranks pull theirs at once.
// Data that is private at both ends crosses its sender's stage.
// Cost: two meetings and n·β. Staging adds a copy, and a meeting for each chunk.
import { defineAlgorithm } from '../../core/index.js';
import { Board } from '../shared/board.js';
import { kindOf } from '../shared/signature.js';
import { onlyFor, transfer } from '../shared/transfer.js';

export const pointerExchangeScatterv = defineAlgorithm({
  operation: 'scatterv',
  name: 'pointerExchange',
  description: "The X1's exchange of pointers",
  attach(team) {
    const board = Board.of(team);
    const kind = kindOf('scatterv');
    return ({ send, recv, root }) => {
      board.begin(kind, root, 0);
      transfer(board, send, onlyFor(root, recv));
    };
  },
});
