// For a job whose settings differ from the defaults in most ways that show.
import assert from 'node:assert/strict';
import { expectOverflow, expectSteps, stepsOf } from '../support/protocol.js';
import { suite } from '../support/suite.js';

export default suite({
  'without read-ahead, the receiver asks for an E1 message'(comm, mpi, data) {
    expectSteps(comm, mpi, data, { bytes: 40, sender: 'out E0', receiver: 'in E0' });
    const [sender, receiver] = ['out E1, in get, out fma, in get-done', 'in E1, out get, out get-done'];
    expectSteps(comm, mpi, data, { bytes: 41, sender, receiver });
  },

  'the registration cache reuses an entry, and evicts the least recently used'(comm, mpi, { gate }) {
    const [a, b, c] = [0, 1, 2].map(() => new Uint8Array(10_000));
    const registrations = (buffer) =>
      stepsOf(comm, mpi, gate, () => (comm.rank === 0 ? comm.send(buffer, 1) : comm.recv(buffer, 0)))
        .filter((step) => step.endsWith('register'))
        .join();
    const evicting = 'deregister,register';
    assert.deepEqual([a, b, a, c, a, b].map(registrations), ['register', 'register', '', evicting, '', evicting]);
  },

  'with flow control off, passing the limit is an error'(comm, _, data) {
    expectOverflow(comm, data, 'gni');
  },
});
