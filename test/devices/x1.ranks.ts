import assert from 'node:assert/strict';
import { waitAll } from 'tsmpi';
import { expectBounded, expectSteps, meet, settle, stepsOf } from '../support/protocol.js';
import { pattern, sameBytes, suite } from '../support/suite.js';

const receiver = 'in pointer, in get, out acknowledge';

export default suite({
  'up to 64 words travel in the packet'(comm, mpi, data) {
    expectSteps(comm, mpi, data, { bytes: 512, sender: 'out inline', receiver: 'in inline' });
    const acknowledged = { sender: 'out inline, in acknowledge', receiver: 'in inline, out acknowledge' };
    expectSteps(comm, mpi, data, { bytes: 512, mode: 'issend', ...acknowledged });
  },

  'a longer message is pointed at, fetched and acknowledged'(comm, mpi, data) {
    expectSteps(comm, mpi, data, { bytes: 513, sender: 'out pointer, out stage, in acknowledge', receiver });
    const from = (bytes) => mpi.alloc(Uint8Array, bytes + 3).subarray(3);
    expectSteps(comm, mpi, data, { bytes: 513, from, sender: 'out pointer, in acknowledge', receiver });
  },

  'mpi.alloc memory is fetched while its sender makes no call'(comm, mpi, { gate }) {
    const data = mpi.alloc(Uint8Array, 300_000);
    if (comm.rank === 0) data.set(pattern(data.length));
    const send = comm.rank === 0 ? comm.isend(data, 1) : undefined;
    if (comm.rank === 1) sameBytes((comm.recv(data, 0), data), pattern(data.length));
    meet(comm, gate);
    send?.wait();
  },

  'a blocking receive takes its packet straight off the incoming list'(comm, mpi, { gate }) {
    const steps = stepsOf(comm, mpi, gate, () => {
      const word = new Int32Array(1);
      for (let i = 0; comm.rank === 0 && i < 3; i++) comm.send(word.fill(i), 1);
      meet(comm, gate);
      for (let i = 0; comm.rank === 1 && i < 3; i++) assert.equal((comm.recv(word, 0), word[0]), i);
    });
    assert.deepEqual(steps, Array(3).fill(comm.rank === 0 ? 'out inline' : 'in inline'));
  },

  'a send waits for a free packet'(comm, _, { gate }) {
    settle(comm, gate);
    const sends = comm.rank === 0 ? Array.from({ length: 9 }, () => comm.isend(new Int32Array(1), 1)) : [];
    sends.forEach((send, i) => assert.equal(send.test(), i < 8));
    meet(comm, gate);
    for (let i = 0; comm.rank === 1 && i < 9; i++) comm.recv(new Int32Array(1), 0);
    waitAll(sends);
  },

  'a sender that runs ahead is stopped at the limit'(comm, _, data) {
    expectBounded(comm, data, 500, 64 * 1024);
  },
});
