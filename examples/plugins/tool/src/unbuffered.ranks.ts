import assert from 'node:assert/strict';
import { rankSuite } from 'tsmpi/testing';

export default rankSuite({
  'a short send waits for its receive'(comm) {
    const data = Int32Array.of(comm.rank + 7);
    const send = comm.rank === 0 ? comm.isend(data, 1) : undefined;
    comm.barrier();
    if (send) assert.equal(send.test(), false);
    comm.barrier();
    if (send) send.wait();
    else comm.recv(data, 0);
    assert.equal(data[0], 7);
  },
});
