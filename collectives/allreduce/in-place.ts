// SMARTMAP's allreduce: the ranks take turns to combine their vectors straight into one rank's buffer, and then all
// copy from it.
// Cost: (n + p·c)·γ + n·β for chunks of c bytes, and a meeting for each step.
import { defineAlgorithm } from '../../core/index.js';
import { Board } from '../shared/board.js';
import { kindOf } from '../shared/signature.js';
import { spread } from '../shared/transfer.js';
import { reduceInTurns } from '../shared/turns.js';

export const inPlaceAllreduce = defineAlgorithm({
  operation: 'allreduce',
  name: 'inPlace',
  description: "SMARTMAP's reduction in turns, then its broadcast",
  attach(team) {
    const board = Board.of(team);
    const kind = kindOf('allreduce');
    return (call) => {
      board.begin(kind, 0, call.send.bytes);
      // The highest rank has the first turn, so the sum overwrites no contribution that is still needed.
      reduceInTurns(board, call, team.size - 1);
      spread(board, call.recv, team.size - 1);
    };
  },
});
