// The vector is cut into p pieces, which go round a ring of the p ranks twice. On the first lap each rank combines its
// own contribution into every piece that passes. On the second lap the finished pieces reach everyone. A rank so
// sends less than twice the n bytes of the vector, however many ranks there are.
//
// Each piece starts at a different rank, so the operator must be commutative. Each is finished once and then only
// copied, so all ranks get the same bits.
//
// Cost: 2(p − 1)·α + 2(p − 1)/p·n·β + (p − 1)/p·n·γ, where a message takes α, and a byte takes β to move and γ to
// combine.
import { defineAlgorithm, type Region } from '../../core/index.js';

export const ringAllreduce = defineAlgorithm({
  operation: 'allreduce',
  name: 'ring',
  description: 'Pieces go round a ring twice: to be combined, and to be shared',
  restrictions: { commutative: true },
  cost: (p, n) => ({ messages: 2 * (p - 1), bytesMoved: (2 * (p - 1) * n) / p, bytesCombined: ((p - 1) * n) / p }),

  // `team.send` and `team.recv` only start a transfer. `yield` waits for all that have been started.
  *run(team, { send, recv, reduction }) {
    const { rank, size } = team;
    if (size === 1) return recv.copyFrom(send);
    const left = (rank - 1 + size) % size;
    const right = (rank + 1) % size;

    // Pieces are whole items. If those do not divide evenly, the first pieces get one more.
    const items = send.bytes === 0 ? 0 : send.bytes / reduction.itemBytes;
    const startOf = (index: number): number =>
      (index * Math.floor(items / size) + Math.min(index, items % size)) * reduction.itemBytes;
    /** The piece of `vector` that sets out from the rank `hops` to the left. */
    const piece = (vector: Region, hops: number): Region => {
      const index = (rank - hops + 2 * size) % size;
      return vector.slice(startOf(index), startOf(index + 1) - startOf(index));
    };

    // First lap. A piece arrives straight in `recv`, unless the call is in place and our contribution lies there.
    const inbox = send.coincides(recv) ? team.scratch(startOf(1)) : undefined;
    for (let hops = 1; hops < size; hops++) {
      const sum = piece(recv, hops);
      const arriving = inbox?.slice(0, sum.bytes) ?? sum;
      team.recv(arriving, left);
      team.send(piece(hops === 1 ? send : recv, hops - 1), right);
      yield;
      // This computes sum = operand op sum, where the operand is whichever of the two is not in `sum` yet.
      reduction.apply(inbox ? arriving : piece(send, hops), sum);
    }

    // Second lap. The piece that arrived last is finished, and travels on.
    for (let hops = size; hops < 2 * size - 1; hops++) {
      team.recv(piece(recv, hops), left);
      team.send(piece(recv, hops - 1), right);
      yield;
    }
  },
});
