import assert from 'node:assert/strict';
import { Op, Win } from 'tsmpi';
import { suite } from '../support/suite.js';
import { stepsOf } from './steps.js';

export default suite({
  'operations wait for the end of the epoch, and then go a few at a time'(comm, mpi) {
    const win = Win.allocate(comm, Int32Array, 600);
    const other = 1 - comm.rank;
    win.fence();
    const calls = stepsOf(mpi, () => [0, 1, 2, 3].forEach((i) => win.put(Int32Array.of(i + 1), other, i)));
    assert.deepEqual(calls, Array(4).fill('defer'));
    comm.barrier();
    assert.equal(win.local[0], 0);
    comm.barrier();
    assert.deepEqual(
      stepsOf(mpi, () => win.fence()),
      ['request', 'request', 'request', 'throttle', 'request'],
    );
    assert.deepEqual([...win.local.subarray(0, 4)], [1, 2, 3, 4]);
    win.free();
  },

  'an accumulate to the rank itself does not overtake a deferred one'(comm) {
    const win = Win.allocate(comm, Int32Array, 1);
    win.fence();
    win.accumulate({ data: Int32Array.of(5) }, comm.rank, 0, Op.REPLACE);
    win.accumulate(Int32Array.of(2), comm.rank);
    win.fence();
    assert.equal(win.local[0], 7);
    win.free();
  },

  "requests that would overfill the target's buffer wait"(comm, mpi) {
    const win = Win.allocate(comm, Int32Array, 600);
    win.fence();
    for (const disp of [0, 300]) win.put(new Int32Array(300).fill(7), 1 - comm.rank, disp);
    assert.deepEqual(
      stepsOf(mpi, () => win.fence()),
      ['request', 'throttle', 'request'],
    );
    assert.ok(win.local.every((value) => value === 7));
    win.free();
  },
});
