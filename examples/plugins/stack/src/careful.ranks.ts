import assert from 'node:assert/strict';
import { IN_PLACE, Op } from 'tsmpi';
import { rankSuite } from 'tsmpi/testing';

export default rankSuite({
  'a sum is taken from left to right'(comm) {
    // In pairs, these add up to 0.
    const sum = Float64Array.of([1e17, 1, -1e17, 1][comm.rank]);
    comm.allreduce(IN_PLACE, sum, Op.SUM);
    assert.equal(sum[0], 1);
  },
  "the stack has its driver's setting, and none of smp"(_, { settings }) {
    assert.deepEqual([settings['mirror.suffix'], settings['smp.eagerLimit']], ['.copy', undefined]);
  },
});
