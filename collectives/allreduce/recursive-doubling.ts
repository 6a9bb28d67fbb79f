// In round k, ranks that differ in bit k swap their partial results. When p is no power of two, the first few even
// ranks hand their data to their right-hand neighbours, sit out, and get the result back.
// Cost: lg p·(α + n·β + n·γ), and two more steps when p is no power of two.
import { defineAlgorithm } from '../../core/index.js';

export const recursiveDoublingAllreduce = defineAlgorithm({
  operation: 'allreduce',
  name: 'recursiveDoubling',
  description: 'Pairs swap whole vectors at doubling distances',
  *run(team, { send, recv, reduction }) {
    const { rank, size } = team;
    const players = 1 << (31 - Math.clz32(size));
    const pairs = size - players;
    const paired = rank < 2 * pairs;
    if (paired && rank % 2 === 0) {
      team.send(send, rank + 1);
      yield;
      return team.recv(recv, rank + 1);
    }

    let mine = recv;
    let theirs = team.scratch(recv.bytes);
    mine.copyFrom(send);
    if (paired) {
      team.recv(theirs, rank - 1);
      yield;
      reduction.apply(theirs, mine);
    }
    const player = paired ? rank >> 1 : rank - pairs;
    for (let bit = 1; bit < players; bit *= 2) {
      const other = player ^ bit;
      const partner = other < pairs ? 2 * other + 1 : other + pairs;
      team.send(mine, partner);
      team.recv(theirs, partner);
      yield;
      // Both put the lower ranks on the left, so both get the same bits.
      if (partner > rank) [mine, theirs] = [theirs, mine];
      reduction.apply(theirs, mine);
    }
    recv.copyFrom(mine);
    if (paired) team.send(recv, rank - 1);
  },
});
