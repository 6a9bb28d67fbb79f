import assert from 'node:assert/strict';
import { Win } from 'tsmpi';
import { windowCases } from '../conformance/windows.js';
import { suite } from '../support/suite.js';
import { modelCases } from './model.js';

/** All ranks but the last keep taking a lock until that one has got it too, and said so. */
function getsIn(comm, crowd, own) {
  const win = Win.allocate(comm, Int32Array, 1);
  const seen = new Int32Array(1);
  if (comm.rank === comm.size - 1) {
    comm.ibarrier().wait();
    win.lock(0, own);
    win.put(Int32Array.of(1), 0);
    win.unlock(0);
  } else {
    const entered = comm.ibarrier();
    while (seen[0] === 0) {
      win.lock(0, crowd);
      for (let i = 0; i < 5; i++) win.rget(seen, 0).wait();
      win.unlock(0);
    }
    entered.wait();
  }
  win.free();
  assert.equal(seen[0], comm.rank === comm.size - 1 ? 0 : 1);
}

export default suite({
  ...windowCases,
  ...modelCases,
  'readers do not starve a writer': (comm) => getsIn(comm, 'shared', 'exclusive'),
  'writers do not starve a reader': (comm) => getsIn(comm, 'exclusive', 'shared'),
  'writers do not starve a writer': (comm) => getsIn(comm, 'exclusive', 'exclusive'),
});
