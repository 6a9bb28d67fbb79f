import assert from 'node:assert/strict';
import { ANY_SOURCE, waitAll } from 'tsmpi';
import { countOf, expectBoth, expectEagerLong, expectExhaustion, expectShort } from './portals-steps.js';
import { expectSynchronous, flood, variants } from './portals-steps.js';

const RECOVERY = /refusal|quiet|resume|disable|enable/;

export default variants({
  'short, synchronous and eager long messages change at the default threshold'(rank) {
    expectShort(rank, 16_384);
    expectSynchronous(rank, 16_384);
    expectEagerLong(rank, { bytes: 16_385 });
    expectEagerLong(rank, { mode: 'issend', bytes: 1_000_000 });
  },

  'a rendezvous sends the start ahead, and a sender without credit nothing'(rank) {
    const sender = 'out rendezvous, in get, out reply';
    expectShort(rank, 2048);
    expectBoth(
      rank,
      { bytes: 2049 },
      sender,
      'in rendezvous, expected, out get, in reply',
      sender,
      'in rendezvous, unexpected, copy, out get, in reply',
    );
    const steps = flood(rank, 40, 8);
    const eager = countOf(steps, 'out short') + countOf(steps, 'in short');
    assert.ok(eager >= 8 && eager <= 16, `${eager} messages went with 16 credits`);
  },

  'a full portal is disabled, and its senders start over in order'(rank) {
    const [comm] = rank;
    expectBoth(
      rank,
      { bytes: 1000 },
      'out short, in ack',
      'in short, expected, out ack',
      'out short, in ack',
      'in short, unexpected, out ack, copy',
    );
    // Two blocks take four each. The other two are refused, and the last message with them, though it is expected.
    const steps = flood(rank, 10, 1000);
    assert.equal(
      steps.filter((step) => RECOVERY.test(step)).join(', '),
      comm.rank === 0
        ? 'in refusal, in refusal, in refusal, out quiet, in resume'
        : 'disable, in quiet, enable, out resume',
    );
    assert.equal(countOf(steps, comm.rank === 0 ? 'out pull-request' : 'in pull-request'), 3);
  },

  'recovery keeps the order of several senders'([comm, mpi]) {
    const each = 500;
    if (comm.rank > 0)
      return void waitAll(Array.from({ length: each }, (_, i) => comm.isend(new Int32Array(200).fill(i), 0, i)));
    let recoveries = 0;
    mpi.events$.subscribe(({ step }) => (recoveries += Number(step === 'enable')));
    comm.probe(ANY_SOURCE, 50);
    const next = new Array(comm.size).fill(0);
    const got = new Int32Array(200);
    for (let left = each * (comm.size - 1); left > 0; left--) {
      const { source, tag } = comm.recv(got);
      assert.deepEqual([tag, got[199]], [next[source], next[source]++]);
    }
    assert.ok(recoveries > 0);
  },

  'without flow control, an exhausted list names its setting'(rank) {
    expectExhaustion(rank, 8, 1000, /portals4.overflowBlocks, which is 2/);
    expectExhaustion(rank, 20, 0, /portals4.unexpectedHeaders, which is 20/);
  },
});
