// Watches a device's protocol while messages go from rank 0 to rank 1. The ranks keep in step through `gate`, a
// shared word, so that no message of the test's own is in flight.
import assert from 'node:assert/strict';
import { eventsOf, pattern, pause, sameBytes } from './suite.js';

export const newGate = () => new Int32Array(new SharedArrayBuffer(4));

/** A barrier that sends nothing. A rank makes no MPI call in it but `meanwhile`. */
export function meet(comm, gate, meanwhile = () => undefined) {
  const goal = (Math.floor(Atomics.add(gate, 0, 1) / comm.size) + 1) * comm.size;
  while (Atomics.load(gate, 0) < goal) {
    meanwhile();
    pause(0.2);
  }
}

/** Lets every reply that is in flight arrive. */
export function settle(comm, gate) {
  const poll = () => comm.iprobe(0, 999);
  for (let round = 0; round < 2; round++) {
    meet(comm, gate, poll);
    poll();
  }
  meet(comm, gate);
}

/** The steps that this rank takes during `body`, and until its replies have arrived, such as `out E0`. */
export function stepsOf(comm, mpi, gate, body) {
  settle(comm, gate);
  const events = eventsOf(mpi, () => {
    body();
    settle(comm, gate);
  });
  return events
    .filter(({ type, step }) => type === 'protocol' && step !== 'credit')
    .map(({ direction, step }) => (direction === 'local' ? step : `${direction} ${step}`));
}

/**
 * Sends one message to a posted receive and one ahead of its receive, and checks the data and both ranks' steps.
 * `sender` and `receiver` list those of an expected message; an unexpected one adds a step after its envelope's.
 * `from` and `into` make the buffers.
 */
export function expectSteps(comm, mpi, { gate }, { bytes, mode = 'isend', from, into, sender, receiver }) {
  for (const posted of [true, false]) {
    const data = (comm.rank === 0 ? from : into)?.(bytes) ?? new Uint8Array(bytes);
    const steps = stepsOf(comm, mpi, gate, () => {
      const early = posted && comm.rank === 1 ? comm.irecv(data, 0) : undefined;
      meet(comm, gate);
      if (comm.rank === 0) {
        data.set(pattern(bytes, 5));
        return comm[mode](data, 1).wait();
      }
      if (!posted) comm.probe(0);
      (early ?? comm.irecv(data, 0)).wait();
      sameBytes(data, pattern(bytes, 5));
    });
    const expected = (comm.rank === 0 ? sender : receiver).split(', ');
    if (comm.rank === 1 && !posted) expected.splice(1, 0, 'unexpected');
    assert.equal(steps.join(', '), expected.join(', '));
  }
}

/** Checks that a receiver which polls, but posts nothing, lets some of a sender's messages in and no more than `limit`. */
export function expectBounded(comm, { gate }, bytes, limit) {
  const count = Math.ceil((4 * limit) / bytes);
  const sends = comm.rank === 0 ? Array.from({ length: count }, (_, i) => comm.isend(pattern(bytes, i), 1, 1)) : [];
  // This one is received first, from behind all the others.
  if (comm.rank === 0) comm.send(new Uint8Array(0), 1, 2);
  else comm.recv(new Uint8Array(0), 0, 2);
  settle(comm, gate);
  const done = sends.filter((send) => send.test()).length;
  if (comm.rank === 0) assert.ok(done > 0 && done * bytes <= limit, `${done} messages were let through`);
  meet(comm, gate);
  for (const send of sends) send.wait();
  const got = new Uint8Array(bytes);
  for (let i = 0; comm.rank === 1 && i < count; i++) {
    comm.recv(got, 0, 1);
    sameBytes(got, pattern(bytes, i));
  }
}

/** With flow control off and a limit of 4k: passing it is an error that names it, and no message is lost. */
export function expectOverflow(comm, { gate }, device) {
  settle(comm, gate);
  const count = 16;
  if (comm.rank === 0) for (let i = 0; i < count; i++) comm.send(Int32Array.of(i), 1);
  else {
    const message = new RegExp(`${device}\\.unexpectedLimit is 4k.*${device}\\.flowControl`);
    assert.throws(() => comm.probe(0, 999), { name: 'MpiError', code: 'MPI_ERR_NO_MEM', message });
    const got = new Int32Array(1);
    for (let i = 0; i < count; i++) assert.equal((comm.recv(got, 0), got[0]), i);
  }
}
