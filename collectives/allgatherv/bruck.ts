// Bruck's allgather on a packed copy of the blocks: the run of blocks that a rank holds doubles in each round.
// Cost: ⌈lg p⌉·α + (p − 1)·n·β, for blocks of n bytes.
import { defineAlgorithm } from '../../core/index.js';
import { bruck } from '../allgather/bruck.js';
import { doubling } from '../common/cost.js';
import { packedLike, unpackPieces } from '../common/pieces.js';

export const bruckAllgatherv = defineAlgorithm({
  operation: 'allgatherv',
  name: 'bruck',
  description: 'Runs of blocks double in length, on any number of ranks',
  cost: doubling,
  *run(team, { send, recv }) {
    const block = packedLike(team, recv);
    yield* bruck(team, send, block);
    unpackPieces(block, recv);
  },
});
