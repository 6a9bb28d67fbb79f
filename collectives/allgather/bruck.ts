// A rank holds a run of blocks that begins with its own. In round k it sends that run to the rank 2^k behind, and adds
// the one from the rank 2^k ahead. A last copy turns the run into rank order. Any number of ranks will do.
// Cost: ⌈lg p⌉·α + (p − 1)·n·β, for blocks of n bytes.
import { defineAlgorithm, type Region, type Steps, type Team } from '../../core/index.js';
import { doubling } from '../common/cost.js';
import { evenPieces, piecesAt, type Pieces } from '../common/pieces.js';

/** Fills `block` with every rank's `own`. */
export function* bruck(team: Team, own: Region, block: Pieces): Steps {
  const { rank, size } = team;
  const bytesOfRun = (blocks: number): number =>
    block(rank, Math.min(rank + blocks, size)).bytes + block(0, Math.max(rank + blocks - size, 0)).bytes;
  const run = piecesAt(team.scratch(bytesOfRun(size)), bytesOfRun);
  run(0).copyFrom(own);
  for (let distance = 1; distance < size; distance *= 2) {
    const blocks = Math.min(distance, size - distance);
    team.recv(run(distance, distance + blocks), (rank + distance) % size);
    team.send(run(0, blocks), (rank - distance + size) % size);
    yield;
  }
  block(rank, size).copyFrom(run(0, size - rank));
  block(0, rank).copyFrom(run(size - rank, size));
}

export const bruckAllgather = defineAlgorithm({
  operation: 'allgather',
  name: 'bruck',
  description: 'Runs of blocks double in length, on any number of ranks',
  cost: doubling,
  run: (team, { send, recv }) => bruck(team, send, evenPieces(recv, team.size)),
});
