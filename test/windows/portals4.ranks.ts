import assert from 'node:assert/strict';
import { Datatype, Op, Win } from 'tsmpi';
import { suite } from '../support/suite.js';
import { stepsOf } from './steps.js';

export default suite({
  'operations become a request for each run, and atomic ones are cut to size'(comm, mpi) {
    const win = Win.create(comm, new Float64Array(1100));
    const other = 1 - comm.rank;
    const steps = stepsOf(mpi, () => {
      win.lock(other);
      win.put(Float64Array.of(1, 2), other, { disp: 1090, type: Datatype.vector(2, 1, 2, Datatype.FLOAT64) });
      win.accumulate(new Float64Array(1025).fill(3), other, 0, Op.SUM);
      win.unlock(other);
    });
    assert.deepEqual(steps, ['lock', 'put', 'put', 'atomic', 'atomic', 'atomic', 'unlock']);
    win.free();
    assert.deepEqual(
      [1024, 1025, 1090, 1091, 1092].map((i) => win.local[i]),
      [3, 0, 1, 0, 2],
    );
  },

  'accumulates stay in order when only some suit the interface'(comm) {
    const win = Win.allocate(comm, Float64Array, 5000);
    win.fence();
    for (const [value, op] of [
      [2, Op.SUM],
      [5, Op.MAX],
      [3, Op.PROD],
      [9, Op.MIN],
      [1, Op.SUM],
    ]) {
      win.accumulate(new Float64Array(5000).fill(value), 1 - comm.rank, 0, op);
    }
    win.fence();
    assert.ok(win.local.every((value) => value === 10));
    win.free();
  },

  'a reader that finds the lock word taken takes its count back, and tries again'(comm, mpi, { undone }) {
    const win = Win.allocate(comm, Int32Array, 1);
    if (comm.rank === 0) win.lock(0, 'exclusive');
    comm.barrier();
    const watcher = mpi.events$.subscribe(({ step }) => step === 'rma-lock-undo' && Atomics.store(undone, 0, 1));
    if (comm.rank === 0) win.waitUntil(() => Atomics.load(undone, 0) === 1);
    else assert.deepEqual(stepsOf(mpi, () => win.lock(0, 'shared')).slice(0, 3), ['lock', 'lock-undo', 'lock']);
    win.unlock(0);
    watcher.unsubscribe();
    win.free();
  },
});
