// Subtrees of consecutive ranks merge in pairs. If the order of operands matters, the tree is rooted at rank 0,
// which then passes the result to the root.
// Cost: ⌈lg p⌉·(α + n·β + n·γ).
import { defineAlgorithm, type Region } from '../../core/index.js';

export const binomialReduce = defineAlgorithm({
  operation: 'reduce',
  name: 'binomial',
  description: 'A binomial tree',
  *run(team, { send, recv, reduction, root }) {
    const { rank, size } = team;
    const top = reduction.commutative ? root : 0;
    const place = (rank - top + size) % size;
    let partial = send;
    let spare: Region | undefined;
    let span = 1;
    for (; span < size && (place & span) === 0; span *= 2) {
      if (place + span >= size) continue;
      const higher = spare ?? team.scratch(send.bytes);
      team.recv(higher, (place + span + top) % size);
      yield;
      reduction.apply(partial, higher);
      spare = partial === send ? undefined : partial;
      partial = higher;
    }
    if (rank !== top) team.send(partial, (place - span + top) % size);
    else if (rank !== root) team.send(partial, root);
    else recv.copyFrom(partial);
    yield;
    if (rank === root && root !== top) team.recv(recv, top);
  },
});
