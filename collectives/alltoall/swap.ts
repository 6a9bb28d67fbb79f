// Two ranks share two lanes, and each writes its next piece into the lane that it has just read. A cache line then
// carries data whenever it moves between their cores, where a lane for each direction would travel back empty.
// Cost: 2·p·n·β, and a meeting for each chunk.
import { defineAlgorithm } from '../../core/index.js';
import { Board } from '../shared/board.js';
import { kindOf } from '../shared/signature.js';
import { Stage } from '../shared/stage.js';

export const swapAlltoall = defineAlgorithm({
  operation: 'alltoall',
  name: 'swap',
  description: 'Pairs of ranks swap pieces through the same shared lanes',
  attach(team) {
    const board = Board.of(team);
    const kind = kindOf('alltoall');
    const { rank, size } = team;
    return ({ send, recv }) => {
      const block = send.bytes / size;
      board.begin(kind, 0, block);
      const stage = Stage.of(board, 2);
      const piece = Math.floor(stage.chunkBytes / Math.max(size - 1, 1) / 64) * 64;
      /** Where, in the owner's workspace, its lane for another rank lies. */
      const laneAt = (owner: number, other: number): number =>
        stage.chunkAt(0) + ((other - owner - 1 + size) % size) * piece;

      // The first round writes only to this rank's own workspace, as the others may still be in an earlier call.
      for (let done = 0, atHome = true; done < block; done += piece, atHome = !atHome) {
        const bytes = Math.min(piece, block - done);
        for (let step = 1; step < size; step++) {
          const to = (rank + step) % size;
          if (atHome) send.pack(to * block + done, bytes, stage.own, laneAt(rank, to));
          else send.pack(to * block + done, bytes, stage.memories[to], laneAt(to, rank));
        }
        board.barrier();
        for (let step = 1; step < size; step++) {
          const from = (rank + step) % size;
          if (atHome) recv.unpack(from * block + done, bytes, stage.memories[from], laneAt(from, rank));
          else recv.unpack(from * block + done, bytes, stage.own, laneAt(rank, from));
        }
      }
      recv.slice(rank * block, block).copyFrom(send.slice(rank * block, block));
      board.barrier();
    };
  },
});
