// The Cray X1's scatter: the root publishes a pointer to each block, and all ranks pull theirs at once. Data that is
// private at both ends crosses its sender's stage.
// Cost: two meetings and n·β. Staging adds a copy, and a meeting for each chunk.
import { defineAlgorithm } from '../../core/index.js';
import { Board } from '../shared/board.js';
import { kindOf } from '../shared/signature.js';
import { equalBlocks, onlyFor, transfer } from '../shared/transfer.js';

export const pointerExchangeScatter = defineAlgorithm({
  operation: 'scatter',
  name: 'pointerExchange',
  description: "The X1's exchange of pointers",
  attach(team) {
    const board = Board.of(team);
    const kind = kindOf('scatter');
    return ({ send, recv, root }) => {
      board.begin(kind, root, recv.bytes);
      transfer(board, team.rank === root ? equalBlocks(send, team.size) : [], onlyFor(root, recv));
    };
  },
});
