import assert from 'node:assert/strict';
import { suite } from '../support/suite.js';

export default suite({
  'each side gets the exact sum of the other'(comm) {
    const side = comm.rank < 3 ? 0 : 1;
    const inter = comm.split(side).createIntercomm(0, comm, side === 0 ? 3 : 0);
    // Added from the left, or as a tree, the 1 would be lost.
    const terms = new Float64Array(40_000).fill([1e100, 1, -1e100, 7][comm.rank]);
    const sums = new Float64Array(terms.length);
    inter.allreduce(terms, sums);
    assert.deepEqual(new Set(sums), new Set([side === 0 ? 7 : 1]));
  },
});
