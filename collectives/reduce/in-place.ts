// SMARTMAP's reduction: each rank in turn combines its vector straight into the root's buffer, one chunk behind the
// rank before it.
// Cost: (n + p·c)·γ for chunks of c bytes, and a meeting for each of the n/c + p steps.
import { defineAlgorithm } from '../../core/index.js';
import { Board } from '../shared/board.js';
import { kindOf } from '../shared/signature.js';
import { reduceInTurns } from '../shared/turns.js';

export const inPlaceReduce = defineAlgorithm({
  operation: 'reduce',
  name: 'inPlace',
  description: "SMARTMAP's turns at the root's own buffer",
  attach(team) {
    const board = Board.of(team);
    const kind = kindOf('reduce');
    return (call) => {
      board.begin(kind, call.root, call.send.bytes);
      reduceInTurns(board, call, call.root);
    };
  },
});
