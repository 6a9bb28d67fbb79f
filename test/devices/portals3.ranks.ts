import assert from 'node:assert/strict';
import { waitAll } from 'tsmpi';
import { pattern, sameBytes } from '../support/suite.js';
import { countOf, expectBoth, expectEagerLong, expectExhaustion, expectShort, expectSteps } from './portals-steps.js';
import { expectSynchronous, flood, meet, settle, stepsOf, variants } from './portals-steps.js';

const PULLED = 'out pull-request, in get, out reply';
const pulled = (fate) => `in pull-request, ${fate}, out get, in reply`;
const expectPull = (rank, message) =>
  expectBoth(rank, message, PULLED, pulled('expected'), PULLED, pulled('unexpected'));

/** Rank 0 sends into a link that rank 1 does not read, until a send has to wait. */
function fillLink([comm, mpi, data], bytes) {
  settle(comm, data);
  const sends = [];
  const buffer = new Uint8Array(bytes);
  const steps = stepsOf(mpi, () => {
    for (let i = 0; comm.rank === 0 && i < 700; i++) sends.push(comm.isend(pattern(bytes, i), 1));
  });
  const complete = sends.filter((send) => send.test()).length;
  if (comm.rank === 0) {
    sends[699].cancel();
    assert.equal(sends[699].wait().cancelled, true);
  }
  meet(comm, data);
  for (let i = 0; comm.rank === 1 && i < 699; i++) sameBytes((comm.recv(buffer, 0), buffer), pattern(bytes, i));
  waitAll(sends);
  return { complete, buffered: countOf(steps, 'buffer') };
}

export default variants({
  'very short, short, synchronous, ready and pulled messages change at the default thresholds'(rank) {
    expectShort(rank, 1024, 'very-short');
    expectShort(rank, 1025);
    expectShort(rank, 128_000);
    expectSynchronous(rank, 0);
    expectSynchronous(rank, 128_000);
    expectPull(rank, { bytes: 128_001 });
    expectPull(rank, { mode: 'issend', bytes: 128_001 });
    expectSteps(rank, { mode: 'irsend', bytes: 128_000, posted: true }, 'out short', 'in short, expected');
    expectSteps(rank, { mode: 'irsend', bytes: 128_001, posted: true }, 'out ready', 'in ready, expected');

    const [veryShort, short] = [fillLink(rank, 1024), fillLink(rank, 1025)];
    if (rank[0].rank === 0) {
      assert.deepEqual([veryShort.buffered, short.buffered], [32, 0]);
      assert.ok(veryShort.complete >= short.complete + 31);
    }
  },

  'a long ready send with no receive is reported'([comm, , data]) {
    if (comm.rank === 0) comm.rsend(new Uint8Array(130_000), 1, 7);
    else
      assert.throws(() => comm.probe(0), { code: 'MPI_ERR_OTHER', message: /ready send of 130000 bytes with tag 7/ });
    meet(comm, data);
  },

  'long messages can be eager, and the very short path off'(rank) {
    expectShort(rank, 8);
    expectShort(rank, 5000);
    expectEagerLong(rank, { bytes: 5001 });
    expectEagerLong(rank, { mode: 'issend', bytes: 300_000 });
  },

  'with matching off, even a posted receive is served from the unexpected buffers'(rank) {
    const copied = 'in short, unexpected, copy';
    expectBoth(rank, { bytes: 128_000 }, 'out short', copied, 'out short', copied);
    expectBoth(rank, { bytes: 128_001 }, PULLED, pulled('unexpected'), PULLED, pulled('unexpected'));
  },

  'a full buffer rotates, and a sender without credit has its messages pulled'(rank) {
    // Each buffer has 4,000 bytes and is full after 3,000. The sender has 12 credits, of which the barrier took one.
    const steps = flood(rank, 30, 1000);
    if (rank[0].rank === 0)
      assert.ok(countOf(steps, 'out very-short') <= 12 && countOf(steps, 'out pull-request') >= 18);
    else assert.equal(countOf(steps, 'rotate'), Math.floor(countOf(steps, 'in short') / 4));
    if (rank[0].rank === 1) assert.ok(countOf(steps, 'rotate') >= 2);
    // The credit has come back.
    expectShort(rank, 1000, 'very-short');
  },

  'without credits, exhausted buffers and events name their settings'(rank) {
    expectExhaustion(rank, 12, 1000, /unexpectedBufferSize \(MPICH_UNEX_BUFFER_SIZE\), which is 12000/);
    expectExhaustion(rank, 20, 0, /unexpectedEvents \(MPICH_PTL_UNEX_EVENTS\), which is 40/);
  },

  'a slot takes one message of up to 8 KiB, however short'(rank) {
    expectShort(rank, 8192);
    expectPull(rank, { bytes: 8193 });
    expectExhaustion(rank, 5, 0, /portals3.slots, which is 5/);
  },

  'the heap takes messages by size, and never rotates'(rank) {
    expectShort(rank, 12_000);
    assert.equal(countOf(flood(rank, 12, 1000), 'rotate'), 0);
    expectExhaustion(rank, 2, 6000, /unexpectedBufferSize/);
  },
});
