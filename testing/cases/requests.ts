// Completing, cancelling and restarting requests, on three ranks or more.
import assert from 'node:assert/strict';
import { setTimeout as delay } from 'node:timers/promises';
import { ANY_SOURCE, startAll, testAll, testAny, testSome, UNDEFINED, waitAll, waitAny, waitSome } from 'tsmpi';
import type { RankCases } from '../rank-suite.js';
import { pattern, pause, sameBytes, throwsMpi } from './helpers.js';
import { neighbours } from './messages.js';

export const requestCases: RankCases<{ flag: Int32Array }> = {
  'waitAny and waitSome report each completion once'(comm) {
    const go = new Uint8Array(0);
    if (comm.rank === 1) {
      for (const tag of [2, 0, 3, 1]) {
        comm.recv(go, 0);
        comm.send(go, 0, tag);
      }
    }
    if (comm.rank !== 0) return;
    const requests = [0, 1, 2, 3].map((tag) => comm.irecv(go, 1, tag));
    assert.deepEqual([testAny(requests), testSome(requests), testAll(requests)], [UNDEFINED, [], false]);
    comm.send(go, 1);
    assert.equal(waitAny(requests), 2);
    assert.equal(requests[2].wait().tag, 2);
    comm.send(go, 1);
    assert.deepEqual(waitSome(requests), [0]);
    comm.send(go, 1);
    let index;
    while ((index = testAny(requests)) === UNDEFINED) pause(1);
    assert.equal(index, 3);
    comm.send(go, 1);
    while (!testAll(requests)) pause(1);
    assert.deepEqual([waitAny(requests), waitSome(requests)], [UNDEFINED, []]);
  },

  'test alone completes a long transfer'(comm) {
    const { right, left } = neighbours(comm);
    const got = new Uint8Array(1_000_000);
    const requests = [comm.irecv(got, left), comm.isend(pattern(got.length, comm.rank), right)];
    while (!requests.map((request) => request.test()).every(Boolean)) pause(0.1);
    sameBytes(got, pattern(got.length, left));
  },

  'waitAll finishes the rest before it throws'(comm) {
    const { right, left } = neighbours(comm);
    const got = new Uint8Array(300_000);
    const requests = [comm.irecv(new Uint8Array(1), left, 0), comm.irecv(got, left, 1)];
    // tsmpi-ignore truncation
    requests.push(comm.isend(pattern(2), right, 0), comm.isend(pattern(got.length), right, 1));
    throwsMpi(() => waitAll(requests), 'MPI_ERR_TRUNCATE');
    sameBytes(got, pattern(got.length));
  },

  'persistent requests run round after round, in every mode'(comm) {
    const { right, left } = neighbours(comm);
    for (const mode of ['sendInit', 'ssendInit', 'bsendInit', 'rsendInit'] as const) {
      const [data, got] = [new Int32Array(5000), new Int32Array(5000)];
      const [send, receive] = [comm[mode](data, right, 4), comm.recvInit(got, left, 4)];
      assert.equal(receive.wait().bytes, 0);
      for (let round = 1; round <= 3; round++) {
        data.fill(round * 100 + comm.rank);
        receive.start();
        throwsMpi(() => receive.start(), 'MPI_ERR_REQUEST', /still active/);
        comm.barrier();
        startAll([send]);
        assert.equal(waitAll([receive, send])[0].count, 5000);
        assert.equal(got[4999], round * 100 + left);
      }
    }
  },

  'a cancelled receive leaves its message to the next'(comm) {
    const { right, left } = neighbours(comm);
    const untouched = Int32Array.of(-1);
    for (const source of [left, ANY_SOURCE]) {
      const request = comm.irecv(untouched, source);
      request.cancel();
      assert.equal(request.wait().cancelled, true);
    }
    comm.barrier();
    const got = new Int32Array(1);
    comm.sendrecv(Int32Array.of(5), right, 0, got, left);
    assert.deepEqual([got[0], untouched[0]], [5, -1]);
  },

  'a cancel that races a message ends one way or the other'(comm) {
    for (let round = 0; round < 100; round++) {
      comm.barrier();
      if (comm.rank === 1) comm.send(Int32Array.of(round), 0);
      if (comm.rank !== 0) continue;
      const got = Int32Array.of(-1);
      const request = comm.irecv(got, round % 2 ? 1 : ANY_SOURCE);
      if (round % 3 === 0) request.test();
      request.cancel();
      if (request.wait().cancelled) {
        assert.equal(got[0], -1);
        comm.recv(got, 1);
      }
      assert.equal(got[0], round);
    }
  },

  'a cancelled issend to self is not delivered'(comm) {
    const request = comm.issend(new Int32Array(1), comm.rank);
    request.cancel();
    assert.equal(request.wait().cancelled, true);
    assert.equal(comm.iprobe(), undefined);
  },

  'a send that has left refuses to be cancelled, and is delivered'(comm) {
    const send = comm.rank === 0 ? comm.issend(Int32Array.of(8), 1) : undefined;
    if (comm.rank === 1) comm.probe(0);
    comm.barrier();
    if (send) throwsMpi(() => send.cancel(), 'MPI_ERR_REQUEST', /goes on/);
    comm.barrier();
    if (comm.rank === 1) assert.equal(comm.recv(new Int32Array(1), 0).count, 1);
    assert.equal(send?.wait().cancelled, undefined);
  },

  'a persistent receive can be cancelled and restarted, but not while inactive'(comm) {
    const { right, left } = neighbours(comm);
    const got = new Int32Array(1);
    const request = comm.recvInit(got, left);
    throwsMpi(() => request.cancel(), 'MPI_ERR_REQUEST', /inactive/);
    request.start().cancel();
    assert.equal(request.wait().cancelled, true);
    comm.barrier();
    request.start();
    comm.send(Int32Array.of(6), right);
    assert.deepEqual([request.wait().cancelled, got[0]], [undefined, 6]);
  },

  async 'an awaited request leaves the event loop free'(comm) {
    if (comm.rank === 1) {
      comm.recvValue(0);
      pause(20);
      comm.send(pattern(400_000), 0);
    }
    if (comm.rank !== 0) return;
    // The message is sent only if this timer can fire during the await.
    setTimeout(() => comm.sendValue('go', 1), 5);
    const got = new Uint8Array(400_000);
    assert.equal((await comm.irecv(got, 1)).source, 1);
    sameBytes(got, pattern(400_000));
  },

  async 'a request that nobody waits for advances while the rank awaits something else'(comm, _, { flag }) {
    if (comm.rank === 1) {
      comm.recv(new Uint8Array(2_000_000), 0);
      Atomics.store(flag, 0, 1);
    }
    if (comm.rank !== 0) return;
    const send = comm.isend(pattern(2_000_000), 1);
    while (Atomics.load(flag, 0) === 0) await delay(2);
    Atomics.store(flag, 0, 0);
    send.wait();
  },

  async 'blocking and awaited calls mix'(comm) {
    const { right, left } = neighbours(comm);
    const got = new Int32Array(1);
    const persistent = comm.recvInit(got, left, 3);
    for (let round = 0; round < 30; round++) {
      const awaited = Promise.all([comm.irecvValue(left, 1), persistent.start()]);
      if (round % 2) await delay(1);
      comm.sendValue(round, right, 1);
      const sent = comm.isendValue(-round, right, 2);
      assert.equal(comm.recvValue(left, 2), -round);
      sent.wait();
      await comm.issend(Int32Array.of(round), right, 3);
      assert.deepEqual([(await awaited)[0], got[0]], [round, round]);
    }
  },

  async 'completion$ emits once to early and late subscribers, who may make calls'(comm) {
    const { right, left } = neighbours(comm);
    const request = comm.irecvValue(left, 1);
    const seen: unknown[] = [];
    const observer = { next: (value: unknown) => seen.push(value), complete: () => seen.push('complete') };
    request.completion$.subscribe(observer);
    request.completion$.subscribe((value) => comm.sendValue(value, left, 2));
    comm.sendValue(comm.rank, right, 1);
    assert.equal(comm.recvValue(right, 2), comm.rank);
    await request;
    request.completion$.subscribe(observer);
    assert.deepEqual(seen, [left, 'complete', left, 'complete']);
    comm.sendValue('long enough', right); // tsmpi-ignore needs-buffering
    await assert.rejects(async () => comm.irecv(new Uint8Array(1), left), { code: 'MPI_ERR_TRUNCATE' });
  },

  'a receive for a late message matches though thousands wait before it'(comm) {
    const count = 3000;
    if (comm.rank === 1) {
      const sends = Array.from({ length: count }, (_, i) => comm.isend(new Int32Array(i % 2 ? 1 : 2000).fill(i), 0, 1));
      comm.send(new Uint8Array(0), 0, 2);
      waitAll(sends);
    }
    if (comm.rank !== 0) return;
    comm.recv(new Uint8Array(0), 1, 2);
    const got = new Int32Array(2000);
    for (let i = 0; i < count; i++) assert.deepEqual([comm.recv(got, 1, 1).count, got[0]], [i % 2 ? 1 : 2000, i]);
  },
};
