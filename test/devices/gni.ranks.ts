import assert from 'node:assert/strict';
import { waitAll } from 'tsmpi';
import { expectBounded, expectSteps, meet, settle, stepsOf } from '../support/protocol.js';
import { pattern, sameBytes, suite } from '../support/suite.js';

const count = (steps, step) => steps.filter((other) => other === step).length;

/** The job has lazy deregistration off, so each transfer registers its buffer. */
const byGet = (engine) => ({
  sender: `out request-to-send, in get, register, out ${engine}, deregister, in get-done`,
  receiver: 'in request-to-send, register, out get, deregister, out get-done',
});

export default suite({
  'up to 984 bytes go through the mailbox'(comm, mpi, data) {
    expectSteps(comm, mpi, data, { bytes: 984, sender: 'out E0', receiver: 'in E0' });
    const acknowledged = { sender: 'out E0, in acknowledge', receiver: 'in E0, out acknowledge' };
    expectSteps(comm, mpi, data, { bytes: 984, mode: 'issend', ...acknowledged });
  },

  'E1 takes over, by FMA below 1,024 bytes and then by the BTE'(comm, mpi, data) {
    for (const [bytes, engine] of Object.entries({ 985: 'fma', 1023: 'fma', 1024: 'bte', 8152: 'bte' })) {
      const [sender, receiver] = [`out E1, out ${engine}, in get-done`, 'in E1, out get-done'];
      expectSteps(comm, mpi, data, { bytes: Number(bytes), sender, receiver });
    }
    expectSteps(comm, mpi, data, {
      bytes: 2000,
      mode: 'issend',
      sender: 'out E1, out bte, in get-done, in acknowledge',
      receiver: 'in E1, out get-done, out acknowledge',
    });
  },

  'past 8 KiB with the header, the receiver gets the message once it is matched'(comm, mpi, data) {
    for (const bytes of [8153, 512 * 1024]) expectSteps(comm, mpi, data, { bytes, ...byGet('bte') });
  },

  'past 512 KiB the sender puts it'(comm, mpi, data) {
    expectSteps(comm, mpi, data, {
      bytes: 512 * 1024 + 1,
      sender: 'out request-to-send, in clear-to-send, register, out bte, deregister, out put-done',
      receiver: 'in request-to-send, register, out clear-to-send, in put-done, deregister',
    });
  },

  'an E1 message arrives while its sender makes no call'(comm, _, { gate }) {
    const got = new Uint8Array(4000);
    if (comm.rank === 0) comm.send(pattern(4000), 1);
    else sameBytes((comm.recv(got, 0), got), pattern(4000));
    meet(comm, gate);
  },

  'E1 waits for a DMA buffer, and E0 for a slot of the mailbox'(comm, mpi, { gate }) {
    for (const [bytes, step, most] of [
      [1000, 'out E1', 4],
      [8, 'out E0', 16],
    ]) {
      let sends = [];
      const sent = [];
      settle(comm, gate);
      const watching = mpi.events$.subscribe((event) => sent.push(`${event.direction} ${event.step}`));
      if (comm.rank === 0) sends = Array.from({ length: 40 }, () => comm.isend(pattern(bytes), 1));
      watching.unsubscribe();
      // Slots go back in batches, so up to half may still be owed.
      const least = bytes === 8 ? most / 2 : most;
      if (comm.rank === 0) assert.ok(count(sent, step) >= least && count(sent, step) <= most, sent.join());
      meet(comm, gate);
      for (let i = 0; comm.rank === 1 && i < 40; i++) comm.recv(new Uint8Array(bytes), 0);
      waitAll(sends);
    }
  },

  'the BTE finishes one transfer before it begins the next'(comm, mpi, { gate }) {
    const buffers = [new Uint8Array(500_000), new Uint8Array(10_000)];
    const finished = [];
    const watching = mpi.events$.subscribe(({ type, bytes }) => type === 'completion' && finished.push(bytes));
    const steps = stepsOf(comm, mpi, gate, () =>
      waitAll(buffers.map((buffer) => (comm.rank === 0 ? comm.isend(buffer, 1) : comm.irecv(buffer, 0)))),
    );
    watching.unsubscribe();
    assert.equal(count(steps, 'out bte'), comm.rank === 0 ? 2 : 0);
    assert.deepEqual(finished, [500_000, 10_000]);
  },

  'a sender that runs ahead is stopped at the limit'(comm, _, data) {
    for (const bytes of [500, 4000]) expectBounded(comm, data, bytes, 256 * 1024);
  },
});
