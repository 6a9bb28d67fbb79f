import assert from 'node:assert/strict';
import { Datatype, Op, Win } from 'tsmpi';
import { suite } from '../support/suite.js';

const LONG = 40_000;

/** Rank 0 makes no call until each other rank has finished its epochs, and only then counted itself in element 0. */
function whileTargetSpins(comm, win) {
  const { local } = win;
  const origins = comm.size - 1;
  comm.barrier();
  if (comm.rank === 0) while (Atomics.load(local, 0) < origins);
  else {
    const [back, old] = [new Int32Array(LONG), new Int32Array(1)];
    win.lock(0, 'exclusive');
    win.put(new Int32Array(LONG).fill(comm.rank), 0, 4);
    win.flush(0);
    win.get(back, 0, 4);
    win.accumulate(Int32Array.of(1, 2), 0, { disp: 1, type: Datatype.vector(2, 1, 2, Datatype.INT32) });
    win.fetchAndOp(Int32Array.of(5), old, 0, 2, Op.SUM);
    win.unlock(0);
    assert.ok(back.every((value) => value === comm.rank));
    win.lock(0, 'shared');
    win.accumulate(Int32Array.of(1), 0, 0);
    win.unlock(0);
  }
  if (comm.rank === 0) assert.deepEqual([...local.subarray(1, 4)], [origins, 5 * origins, 2 * origins]);
  win.free();
}

export default suite({
  'operations on an allocated window finish while the target spins': (comm) =>
    whileTargetSpins(comm, Win.allocate(comm, Int32Array, 4 + LONG)),
  'so do those on an ordinary array': (comm) => whileTargetSpins(comm, Win.create(comm, new Int32Array(4 + LONG))),
});
