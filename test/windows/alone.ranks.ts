// Cases that need a process for each rank, to see what that rank uses.
import assert from 'node:assert/strict';
import { Win } from 'tsmpi';
import { pause, suite } from '../support/suite.js';

export default suite({
  'a rank that waits for a lock sleeps'(comm) {
    for (const win of [Win.allocate(comm, Int32Array, 1), Win.create(comm, new Int32Array(1))]) {
      if (comm.rank === 0) win.lock(0);
      comm.barrier();
      const before = process.cpuUsage();
      if (comm.rank === 0) pause(400);
      else win.lock(0);
      const { user, system } = process.cpuUsage(before);
      win.unlock(0);
      win.free();
      assert.ok(user + system < 200_000, `${user + system} µs on a core`);
    }
  },

  'long transfers over messages are not copied whole'(comm) {
    const data = new Float64Array(2 ** 23).fill(1);
    const win = Win.create(comm, data);
    const before = process.resourceUsage().maxRSS;
    win.fence();
    for (const call of ['put', 'accumulate', 'get']) {
      if (comm.rank === 0) win[call](data, 1);
      win.fence();
    }
    win.free();
    assert.deepEqual([data[0], data.at(-1)], [2, 2]);
    assert.ok((process.resourceUsage().maxRSS - before) * 1024 < data.byteLength * 0.75);
  },
});
