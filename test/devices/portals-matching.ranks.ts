// Bypass and long match lists, which both devices must have.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { ANY_SOURCE, ANY_TAG, waitAll } from 'tsmpi';
import { pattern, pause, sameBytes } from '../support/suite.js';
import { countOf, meet, settle, stepsOf, variants } from './portals-steps.js';

/** Rank 1 makes no call from before the sends until it has seen the data. */
function bypassesTheReceiver([comm, mpi, data]) {
  for (const [mode, bytes, source] of [
    ['send', 8, 0],
    ['ssend', 8, ANY_SOURCE],
    ['send', 3_000_000, 0],
  ]) {
    const got = Array.from({ length: 20 }, () => mpi.alloc(Uint8Array, bytes + 1).subarray(1));
    const receives = comm.rank === 1 ? got.map((buffer) => comm.irecv(buffer, source)) : [];
    comm.barrier();
    if (comm.rank === 0) {
      const steps = stepsOf(mpi, () => got.forEach((_, i) => comm[mode](pattern(bytes, i), 1, i)));
      assert.equal(countOf(steps, 'out bypass'), 20);
    }
    meet(comm, data);
    receives.forEach((_, i) => sameBytes(got[i], pattern(bytes, i)));
    receives.forEach((request, i) => {
      request.cancel();
      assert.deepEqual(request.wait(), { source: 0, tag: i, count: bytes, bytes });
    });
  }
}

function bypassYieldsToOrder([comm, mpi, data]) {
  const sent = (value, tag) => stepsOf(mpi, () => comm.send(Int32Array.of(value), 1, tag)).includes('out bypass');
  const [hidden, behind, other, late] = [new Int32Array(1), ...[0, 1, 2].map(() => mpi.alloc(Int32Array, 1))];
  settle(comm, data);
  const receives = comm.rank === 1 ? [comm.irecv(hidden, 0, 1), comm.irecv(behind, 0, 1), comm.irecv(other, 0, 2)] : [];
  meet(comm, data);
  // A private receive hides the one behind it, but not one with another tag.
  if (comm.rank === 0) assert.deepEqual([sent(1, 1), sent(2, 1), sent(3, 2), sent(4, 3)], [false, false, true, false]);
  meet(comm, data);
  if (comm.rank === 1) receives.push(comm.irecv(late, 0, 3));
  meet(comm, data);
  // The message that this receive is owed is still in flight.
  if (comm.rank === 0) assert.equal(sent(5, 3), false);
  meet(comm, data);
  if (comm.rank === 0) return;
  waitAll(receives);
  assert.deepEqual([hidden[0], behind[0], other[0], late[0], comm.recv(late, 0).tag, late[0]], [1, 2, 3, 4, 3, 5]);
}

/** Sends race with receives of every kind. With one sender, MPI allows one outcome, which a list search gives. */
function matchesAsAListWould([comm, mpi]) {
  const receive = fc.record({ tag: fc.integer({ min: -1, max: 11 }), anySource: fc.boolean(), shared: fc.nat(9) });
  const script = fc.record({
    tags: fc.array(fc.nat(11), { minLength: 80, maxLength: 80 }),
    receives: fc.array(receive, { minLength: 80, maxLength: 80 }),
    early: fc.nat(80),
  });
  const arena = mpi.alloc(Int32Array, 80);
  let bypassed = 0;
  const subscription = mpi.events$.subscribe(({ step }) => (bypassed += Number(step === 'bypass')));
  for (const { tags, receives, early } of fc.sample(script, { seed: 7, numRuns: 100 })) {
    if (comm.rank === 0) {
      comm.barrier();
      waitAll(tags.map((tag, i) => comm.isend(Int32Array.of(i), 1, tag)));
      comm.send(new Uint8Array(0), 1, 99);
      continue;
    }
    const left = [...tags.keys()];
    const posted = [];
    receives.forEach(({ tag, anySource, shared }, i) => {
      if (i === early) comm.barrier();
      const found = left.findIndex((message) => tag < 0 || tags[message] === tag);
      if (found < 0) return;
      const got = shared ? arena.subarray(i, i + 1) : new Int32Array(1);
      const request = comm.irecv(got, anySource ? ANY_SOURCE : 0, tag < 0 ? ANY_TAG : tag);
      posted.push({ got, request, expected: left.splice(found, 1)[0] });
      if (i % 16 === 0) pause(0.05);
    });
    if (early === 80) comm.barrier();
    for (const { got, request, expected } of posted)
      assert.deepEqual([request.wait().tag, got[0]], [tags[expected], expected]);
    const got = new Int32Array(1);
    for (const expected of left) assert.equal((comm.recv(got, 0), got[0]), expected);
    comm.recv(got, 0, 99);
  }
  subscription.unsubscribe();
  assert.ok(bypassed > 0);
}

/** Five billion steps of a list search would outlast the job's timeout. */
function matchesManyTagsInReverse([comm]) {
  const count = 100_000;
  const values = Int32Array.from({ length: count }, (_, i) => (comm.rank === 0 ? i : -1));
  const one = (tag) => values.subarray(tag, tag + 1);
  for (const posted of [true, false]) {
    const post = () => Array.from(values, (_, i) => comm.irecv(one(i), i % 2 ? 0 : ANY_SOURCE, i));
    const requests = comm.rank === 1 && posted ? post() : [];
    comm.barrier();
    for (let tag = count - 1; comm.rank === 0 && tag >= 0; tag--) requests.push(comm.isend(one(tag), 1, tag));
    comm.barrier();
    waitAll(comm.rank === 1 && !posted ? post() : requests);
    assert.ok(values.every((value, i) => value === i));
    if (comm.rank === 1) values.fill(-1);
  }
}

export default variants({
  'a posted receive completes while its rank makes no call, and order holds'(rank) {
    bypassesTheReceiver(rank);
    bypassYieldsToOrder(rank);
    matchesAsAListWould(rank);
  },
  '100,000 distinct tags match in reverse': matchesManyTagsInReverse,
  'smp serves a node and the device the rest'([comm, mpi, { device }]) {
    const used = [];
    mpi.events$.subscribe(({ type, peer, device }) => type === 'protocol' && (used[peer] = device));
    const peers = [0, 1, 2, 3].filter((peer) => peer !== comm.rank);
    waitAll(peers.flatMap((peer) => [comm.isendValue(0, peer), comm.irecvValue(peer)]));
    for (const peer of peers) assert.equal(used[peer], peer >> 1 === mpi.node ? 'smp' : device);
  },
});
