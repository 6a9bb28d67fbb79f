import assert from 'node:assert/strict';
import { Datatype, IN_PLACE, Op } from 'tsmpi';
import { suite } from '../support/suite.js';

const filled = (length, valueAt) => Float64Array.from({ length }, (_, i) => valueAt(i));
const everyOther = (data) => ({ data, type: Datatype.resized(Datatype.FLOAT64, 0, 16) });

export default suite({
  'sums vectors that the ranks do not divide'(comm) {
    const { rank, size } = comm;
    for (const length of [0, 1, size + 1, 20_011]) {
      const mine = () => filled(length, (i) => i * (rank + 1));
      const sum = filled(length, (i) => (i * size * (size + 1)) / 2);
      const [apart, inPlace, atRoot] = [new Float64Array(length), mine(), new Float64Array(length)];
      comm.allreduce(mine(), apart);
      comm.allreduce(IN_PLACE, inPlace);
      comm.reduce(mine(), atRoot, Op.SUM, size - 1);
      assert.deepEqual([apart, inPlace], [sum, sum]);
      if (rank === size - 1) assert.deepEqual(atRoot, sum);

      const piece = new Float64Array(length);
      comm.reduceScatterBlock(
        filled(size * length, (i) => i + rank),
        piece,
      );
      assert.deepEqual(
        piece,
        filled(length, (i) => size * (rank * length + i) + (size * (size - 1)) / 2),
      );
    }
  },

  'cuts strided buffers in the middle of items'(comm) {
    const { rank, size } = comm;
    const data = filled(14, (i) => (rank === 1 ? i / 3 : -1));
    comm.bcast(everyOther(data), 1);
    assert.deepEqual(
      data,
      filled(14, (i) => (rank === 1 || i % 2 === 0 ? i / 3 : -1)),
    );

    const [all, listed] = [new Float64Array(2 * size), new Float64Array(2 * size)];
    comm.allgather(Float64Array.of(rank + 1), everyOther(all));
    comm.allgatherv(Float64Array.of(rank + 1), { ...everyOther(listed), counts: Array(size).fill(1) });
    const expected = filled(2 * size, (i) => (i % 2 === 0 ? i / 2 + 1 : 0));
    assert.deepEqual([all, listed], [expected, expected]);
  },
});
