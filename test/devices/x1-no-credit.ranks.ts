import assert from 'node:assert/strict';
import { expectSteps } from '../support/protocol.js';
import { suite } from '../support/suite.js';

export default suite({
  'a short message goes by pointer'(comm, mpi, data) {
    const receiver = 'in pointer, in get, out acknowledge';
    expectSteps(comm, mpi, data, { bytes: 0, sender: 'out pointer, in acknowledge', receiver });
    expectSteps(comm, mpi, data, { bytes: 8, sender: 'out pointer, out stage, in acknowledge', receiver });
  },

  'a shared-memory collective can still set itself up'(comm) {
    const data = new Int32Array(2);
    comm.allgatherv(Int32Array.of(comm.rank + 5), { data, counts: [1, 1] });
    assert.deepEqual([...data], [5, 6]);
  },
});
