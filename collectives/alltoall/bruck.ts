// A block that has d ranks to go makes one hop of 2^k for each bit k of d. All blocks that make the same hop travel as
// one message, so there are few messages, but each carries half of the data.
// Cost: ⌈lg p⌉·(α + ⌊p/2⌋·n·β), for blocks of n bytes.
import { defineAlgorithm } from '../../core/index.js';
import { moving, rounds } from '../common/cost.js';
import { equalBlocks, keepOwnBlock } from '../common/exchange.js';

export const bruckAlltoall = defineAlgorithm({
  operation: 'alltoall',
  name: 'bruck',
  description: 'Blocks are stored and forwarded, in lg p messages',
  cost: (p, n) => moving(rounds(p), Math.floor(p / 2) * n),
  *run(team, call) {
    const { rank, size } = team;
    const blocks = equalBlocks(team, call);
    const bytes = call.recv.bytes / size;
    const outgoing = team.scratch(Math.floor(size / 2) * bytes);
    const incoming = team.scratch(outgoing.bytes);
    const ahead = (distance: number): number => (rank + distance) % size;
    const behind = (distance: number): number => (rank - distance + size) % size;
    keepOwnBlock(team, blocks);
    for (let hop = 1; hop < size; hop *= 2) {
      // Between hops, a block whose whole way is d rests where the one from d behind will end up.
      let packed = 0;
      for (let way = hop; way < size; way = (way + 1) | hop, packed += bytes) {
        const isFirstHop = way % hop === 0;
        outgoing.slice(packed, bytes).copyFrom(isFirstHop ? blocks.to(ahead(way)) : blocks.from(behind(way)));
      }
      team.recv(incoming.slice(0, packed), behind(hop));
      team.send(outgoing.slice(0, packed), ahead(hop));
      yield;
      for (let way = hop, at = 0; way < size; way = (way + 1) | hop, at += bytes) {
        blocks.from(behind(way)).copyFrom(incoming.slice(at, bytes));
      }
    }
  },
});
