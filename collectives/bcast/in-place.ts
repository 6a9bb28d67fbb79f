// SMARTMAP's broadcast: the root publishes the address of its buffer, and all ranks copy from it at once. A private
// array crosses the root's stage in chunks, each staged once for all ranks.
// Cost: two meetings and n·β. Staging adds a meeting for each chunk; its second copy overlaps the first.
import { defineAlgorithm } from '../../core/index.js';
import { Board } from '../shared/board.js';
import { kindOf } from '../shared/signature.js';
import { spread } from '../shared/transfer.js';

export const inPlaceBcast = defineAlgorithm({
  operation: 'bcast',
  name: 'inPlace',
  description: "SMARTMAP's copy from the root's own buffer",
  attach(team) {
    const board = Board.of(team);
    const kind = kindOf('bcast');
    return ({ data, root }) => {
      board.begin(kind, root, data.bytes);
      spread(board, data, root);
    };
  },
});
