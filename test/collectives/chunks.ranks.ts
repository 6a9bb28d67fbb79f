// The size of a stage's chunks follows that of the call, and a rank's communicators share one workspace.
import { Op } from 'tsmpi';
import { pattern, sameBytes, suite } from '../support/suite.js';

/** For the smallest chunk, the largest, and two between. */
const SIZES = [70_004, 2_200_004, 300_004, 1_100_004];
const bytesOf = (words) => new Uint8Array(words.buffer);

export default suite({
  'calls of changing sizes follow each other on communicators that overlap'(world) {
    const teams = [world, world.split(world.rank > 0 ? 1 : 0, -world.rank)];
    SIZES.forEach((bytes, turn) => {
      const words = Array.from({ length: world.size }, (_, rank) => new Int32Array(pattern(bytes, rank).buffer));
      for (const comm of teams) {
        const { rank, size } = comm;
        const [root, got, total] = [turn % size, words[rank].slice(), words[0].slice()];
        for (const other of words.slice(1, size)) for (let i = 0; i < total.length; i++) total[i] += other[i];
        comm.bcast(got, root);
        sameBytes(got, words[root], 'bcast');
        comm.reduce(words[rank], got, Op.SUM, root);
        if (rank === root) sameBytes(got, total, 'reduce');
        comm.allreduce(words[rank], got.fill(0));
        sameBytes(got, total, 'allreduce');
        const blocks = (of) =>
          Buffer.concat(Array.from({ length: size }, (_, peer) => bytesOf(words[of(peer) % size])));
        const [sent, swapped] = [blocks((to) => rank + 2 * to), new Uint8Array(size * bytes)];
        comm.alltoall(sent, swapped);
        const expected = blocks((from) => from + 2 * rank);
        sameBytes(swapped, expected, 'alltoall');
      }
    });
  },
});
