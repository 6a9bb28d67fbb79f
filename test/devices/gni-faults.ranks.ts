// For four ranks on two nodes, with transient errors.
import assert from 'node:assert/strict';
import { waitAll } from 'tsmpi';
import { stepsOf } from '../support/protocol.js';
import { eventsOf, pattern, sameBytes, suite } from '../support/suite.js';

export default suite({
  'smp serves a node, and gni the rest'(comm, mpi) {
    for (let mask = 1; mask < 4; mask++) {
      const peer = comm.rank ^ mask;
      const events = eventsOf(mpi, () => comm.sendrecv(new Uint8Array(3), peer, 0, new Uint8Array(3), peer));
      const { device } = events.find(({ direction, bytes }) => direction === 'out' && bytes === 3);
      assert.equal(device, mask === 1 ? 'smp' : 'gni');
    }
  },

  'every failed transaction is retried, and nothing is lost or doubled'(comm, mpi, { gate }) {
    const peer = comm.rank ^ 2;
    const sizes = Array.from({ length: 200 }, (_, i) => [8, 3000, 20_000, 600_000][i % 40 === 0 ? 3 : i % 3]);
    const steps = stepsOf(comm, mpi, gate, () => {
      const sends = sizes.map((bytes, i) => comm.isend(pattern(bytes, i), peer));
      sizes.forEach((bytes, i) => {
        const got = new Uint8Array(bytes);
        assert.equal(comm.recv(got, peer).bytes, bytes);
        sameBytes(got, pattern(bytes, i));
      });
      waitAll(sends);
    });
    const count = (step) => steps.filter((other) => other === step).length;
    for (const step of ['transient-error', 'in damaged', 'in duplicate']) assert.ok(count(step) > 10, step);
    assert.equal(count('out retry'), count('transient-error'));
    assert.equal(count('in E0') + count('in E1') + count('in request-to-send'), sizes.length);
  },
});
