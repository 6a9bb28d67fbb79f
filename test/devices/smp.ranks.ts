import assert from 'node:assert/strict';
import { eventsOf, pause, suite } from '../support/suite.js';

/** The steps that the sender sees while one message goes from rank 0 to rank 1. */
function expectSteps(comm, mpi, mode, data, expected) {
  // No other message may be in flight to the sender while it watches.
  if (comm.rank === 1) {
    comm.sendValue('ready', 0);
    comm.recv(new Uint8Array(data.byteLength), 0);
    return comm.recvValue(0);
  }
  comm.recvValue(1);
  const steps = eventsOf(mpi, () => comm[mode](data, 1)).filter(
    ({ type, step }) => type === 'protocol' && step !== 'credit',
  );
  comm.sendValue('seen', 1);
  assert.deepEqual(
    steps.map(({ direction, step }) => `${direction} ${step}`).filter((step) => step !== 'in eager'),
    expected,
  );
}

const RENDEZVOUS = ['out request-to-send', 'in clear-to-send'];

export default suite({
  'a message up to the eager limit goes with its envelope'(comm, mpi) {
    expectSteps(comm, mpi, 'send', new Uint8Array(4096), ['out eager']);
    expectSteps(comm, mpi, 'ssend', new Uint8Array(4096), ['out eager', 'in acknowledge']);
  },

  'a longer one waits for its receive and moves in chunks'(comm, mpi) {
    expectSteps(comm, mpi, 'send', new Uint8Array(4097), [...RENDEZVOUS, 'out chunk']);
    expectSteps(comm, mpi, 'send', new Uint8Array(256 * 1024), [...RENDEZVOUS, ...Array(4).fill('out chunk')]);
  },

  'a long one in mpi.alloc memory is copied once'(comm, mpi) {
    expectSteps(comm, mpi, 'send', mpi.alloc(Uint8Array, 128 * 1024), ['out pointer', 'in acknowledge']);
    expectSteps(comm, mpi, 'send', mpi.alloc(Uint8Array, 4097), [...RENDEZVOUS, 'out chunk']);
  },

  'mpi.alloc memory that both ranks have dropped is freed, in a loop that never awaits'(comm, mpi) {
    // The arrays are hardly touched, so they cost only addresses.
    const [turns, bytes, count] = [200, 40 * 2 ** 20, 128 * 1024];
    for (let turn = 0; turn < turns; turn++) {
      if (comm.rank === 0) comm.send({ data: mpi.alloc(Uint8Array, bytes), count }, 1);
      else comm.recv(new Uint8Array(count), 0);
    }
    const held = process.memoryUsage().arrayBuffers / bytes;
    assert.ok(held < turns / 2, `the room of ${held} arrays is held`);
  },

  'a sender that runs ahead is stopped at the limit, though the receiver keeps polling'(comm, _, { sent }) {
    const data = new Int32Array(250);
    if (comm.rank === 0) {
      for (let i = 1; i <= 1000; i++) {
        comm.send(data.fill(i), 1);
        Atomics.store(sent, 0, i);
      }
      return;
    }
    for (let i = 0; i < 50 || Atomics.load(sent, 0) === 0; i++) {
      comm.iprobe(0, 99);
      pause(1);
    }
    assert.ok(Atomics.load(sent, 0) * data.byteLength <= 64 * 1024, `${sent[0]} messages were let through`);
    for (let i = 1; i <= 1000; i++) assert.equal((comm.recv(data, 0), data[0]), i);
  },

  'a send that has not left can be cancelled'(comm, _, { sent }) {
    if (comm.rank === 1) {
      comm.sendValue('asleep', 0);
      while (Atomics.load(sent, 0) !== -1) pause(1);
      for (let i = 0; i < 1999; i++) comm.recv(new Uint8Array(0), 0, 1);
      return assert.equal(comm.recv(new Uint8Array(0), 0).tag, 3);
    }
    comm.recvValue(1);
    const sends = Array.from({ length: 2000 }, () => comm.isend(new Uint8Array(0), 1, 1));
    sends[1999].cancel();
    assert.equal(sends[1999].wait().cancelled, true);
    Atomics.store(sent, 0, -1);
    comm.send(new Uint8Array(0), 1, 3);
    for (const send of sends) send.wait();
  },
});
