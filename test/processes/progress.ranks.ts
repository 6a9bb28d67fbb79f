import assert from 'node:assert/strict';
import { setTimeout as delay } from 'node:timers/promises';
import { Op, reduceLocal, waitAll } from 'tsmpi';
import { pattern, pause, sameBytes, suite } from '../support/suite.js';

const BYTES = 2 ** 21;

/** Posts a long message each way. `arrived` tells, without any call, that both are in their buffers. */
function exchange(comm, flags) {
  const other = 1 - comm.rank;
  const sent = pattern(BYTES, comm.rank);
  sent[BYTES - 1] = 255;
  const got = new Uint8Array(BYTES);
  Atomics.store(flags, comm.rank, 0);
  comm.barrier();
  const requests = [comm.irecv(got, other), comm.isend(sent, other)];
  const arrived = () => {
    if (Atomics.load(got, BYTES - 1) === 255) Atomics.store(flags, comm.rank, 1);
    return Atomics.load(flags, 0) + Atomics.load(flags, 1) === 2;
  };
  const finish = () => {
    waitAll(requests);
    sameBytes(got.subarray(0, -1), pattern(BYTES - 1, other));
    comm.barrier();
  };
  return { requests, arrived, finish };
}

export default suite({
  'long messages arrive while both ranks spin'(comm, _, { flags }) {
    const { arrived, finish } = exchange(comm, flags);
    while (!arrived());
    finish();
  },

  'and while they block outside the library'(comm, _, { flags }) {
    const { arrived, finish } = exchange(comm, flags);
    while (!arrived()) pause(20);
    finish();
  },

  async "none of the program's code runs in an interrupt, and none is forgotten"(comm, mpi, { flags }) {
    const { requests, arrived, finish } = exchange(comm, flags);
    const ran = new Set();
    const events = mpi.events$.subscribe(() => ran.add('event'));
    requests[0].completion$.subscribe(() => ran.add('completion'));
    const polled = mpi.grequestStart({ poll: () => void ran.add('poll') });
    queueMicrotask(() => ran.add('microtask'));
    ran.clear();
    while (!arrived());
    assert.deepEqual([...ran], []);
    await delay(1);
    comm.iprobe(0, 1);
    assert.deepEqual([...ran].sort(), ['completion', 'event', 'microtask', 'poll']);
    polled.resolve();
    events.unsubscribe();
    finish();
  },

  "a collective runs to its end, unless its operator is the program's"(comm, _, { flags }) {
    let calls = 0;
    const [theirs, sum] = [0, 1].map(() => new Int32Array(100_000));
    const own = new Int32Array(100_000).fill(comm.rank + 1);
    Atomics.store(flags, comm.rank, 0);
    comm.barrier();
    const keepLast = Op.create(() => void calls++);
    const requests = [comm.iallreduce(own, theirs, keepLast), comm.iallreduce(own, sum)];
    calls = 0;
    while (!sum.every((value) => value === 3));
    Atomics.store(flags, comm.rank, 1);
    while (Atomics.load(flags, 1 - comm.rank) === 0);
    assert.equal(calls, 0);
    waitAll(requests);
    comm.barrier();
  },

  // The library's own letters come by such a port, and an interrupt would wait for the one that is being delivered.
  async 'a rank is left alone while Node delivers to a port'(comm, _, { flags }) {
    const got = new Uint8Array(1);
    Atomics.store(flags, comm.rank, 0);
    comm.barrier();
    if (comm.rank === 1) {
      while (Atomics.load(flags, 0) === 0) pause(1);
      return comm.send(Uint8Array.of(1), 0);
    }
    const request = comm.irecv(got, 1);
    const { port1, port2 } = new MessageChannel();
    // A bound built-in function has no frame of the program.
    port1.on('message', Atomics.store.bind(null, flags, 0, 1));
    port1.on('message', Atomics.wait.bind(null, new Int32Array(new SharedArrayBuffer(4)), 0, 0, 200));
    const seen = new Promise((resolve) => port1.on('message', () => resolve(got[0])));
    port2.postMessage(0);
    assert.equal(await seen, 0);
    port1.close();
    request.wait();
  },

  'a rank is left alone inside an operator'(comm, _, { flags }) {
    const got = new Uint8Array(1);
    const request = comm.rank === 0 ? comm.irecv(got, 1) : undefined;
    Atomics.store(flags, comm.rank, 0);
    comm.barrier();
    if (comm.rank === 1) {
      while (Atomics.load(flags, 0) === 0) pause(1);
      comm.send(Uint8Array.of(1), 0);
      return void Atomics.store(flags, 1, 1);
    }
    const slow = Op.create(() => {
      Atomics.store(flags, 0, 1);
      while (Atomics.load(flags, 1) === 0) pause(1);
      pause(200);
      assert.equal(got[0], 0);
    });
    reduceLocal(new Int32Array(1), new Int32Array(1), slow);
    while (Atomics.load(got, 0) === 0);
    request.wait();
  },
});
