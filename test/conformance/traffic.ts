// Seeded random traffic. Every rank draws the same script, and so knows what it must receive.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { ANY_SOURCE, ANY_TAG, waitAll } from 'tsmpi';
import { pattern, sameBytes } from '../support/suite.js';

function scripts(size, seed) {
  const rank = fc.nat(size - 1);
  const message = fc.record({
    from: rank,
    to: rank,
    tag: fc.nat(3),
    bytes: fc.oneof(fc.nat(64), fc.nat(2000), fc.nat(20_000), fc.nat(200_000)),
    mode: fc.constantFrom('isend', 'issend', 'ibsend'),
    shared: fc.boolean(),
    anyTag: fc.boolean(),
  });
  const script = fc.record({
    messages: fc.array(message, { minLength: 20, maxLength: 60 }),
    early: fc.nat(20),
    anySource: fc.boolean(),
  });
  return fc.sample(script, { seed, numRuns: 12 });
}

function play(comm, mpi, { messages, early, anySource }) {
  const numbered = messages.map((message, id) => ({ ...message, id }));
  const incoming = numbered.filter(({ to }) => to === comm.rank);
  const post = ({ from, tag, anyTag, bytes, shared }) => {
    const length = anySource ? 200_000 : bytes;
    const got = shared ? mpi.alloc(Uint8Array, length) : new Uint8Array(length);
    return { got, request: comm.irecv(got, anySource ? ANY_SOURCE : from, anySource || anyTag ? ANY_TAG : tag) };
  };
  const receives = incoming.slice(0, early).map(post);
  const sends = numbered
    .filter(({ from }) => from === comm.rank)
    .map(({ to, tag, bytes, mode, shared, id }) => {
      const data = shared ? mpi.alloc(Uint8Array, bytes) : new Uint8Array(bytes);
      data.set(pattern(bytes, id));
      return comm[mode](data, to, tag);
    });
  comm.barrier();
  receives.push(...incoming.slice(early).map(post));

  for (const { got, request } of receives) {
    const { source, tag, bytes } = request.wait();
    const [expected] = incoming.splice(
      incoming.findIndex(({ from }) => from === source),
      1,
    );
    assert.deepEqual({ tag, bytes }, { tag: expected.tag, bytes: expected.bytes });
    sameBytes(got.subarray(0, bytes), pattern(bytes, expected.id), `the bytes of message ${expected.id}`);
  }
  waitAll(sends);
  comm.barrier();
}

export const trafficCases = {
  'random traffic keeps its content and order'(comm, mpi, { seed = 2026 }) {
    for (const script of scripts(comm.size, seed)) play(comm, mpi, script);
  },
};
