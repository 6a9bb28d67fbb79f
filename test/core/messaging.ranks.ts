import assert from 'node:assert/strict';
import fc from 'fast-check';
import { ANY_SOURCE, ANY_TAG, Datatype, Op, PROC_NULL, startAll, waitAll, waitAny } from 'tsmpi';
import { eventsOf, suite, throwsMpi } from '../support/suite.js';

const viaSelf = ({ self }, value) => (self.sendValue(value, 0), self.recvValue());

/** Counts the fields that matching reads on these requests, which a timer could not measure reliably. */
function countReads(requests) {
  const counter = { reads: 0 };
  for (const request of requests) {
    const { tag } = request;
    Object.defineProperty(request, 'tag', { get: () => (counter.reads++, tag) });
  }
  return counter;
}

// Two ranks.
export default suite({
  'a buffer that is transferred in flight is reported, whatever its length'(_, { self }) {
    for (const length of [1, 100, 10_000]) {
      const data = new Float64Array(length);
      self.irecv(data, 0, length);
      structuredClone(data, { transfer: [data.buffer] });
      throwsMpi(() => self.send(new Float64Array(length), 0, length), 'MPI_ERR_BUFFER', /transferred/);
    }
  },

  'sends, receives and cancels in any order match as in two plain lists'(_, mpi) {
    const step = fc.tuple(fc.constantFrom('send', 'send', 'recv', 'recv', 'any', 'cancel'), fc.nat(40));
    const property = fc.property(fc.array(step, { maxLength: 300, size: 'max' }), (steps) => {
      const comm = mpi.self.dup();
      const [posted, unexpected] = [[], []];
      const take = (list, tag) => {
        const place = list.findIndex((entry) => entry.tag === tag || entry.tag === ANY_TAG || tag === ANY_TAG);
        return place < 0 ? undefined : list.splice(place, 1)[0];
      };
      const check = ({ request, got }, { id }) => assert.deepEqual([request.test(), got[0]], [true, id]);
      steps.forEach(([kind, number], id) => {
        if (kind === 'cancel') return posted.splice(number % posted.length, 1)[0]?.request.cancel();
        const entry = { id, tag: kind === 'any' ? ANY_TAG : number, got: Int32Array.of(-1) };
        if (kind === 'send') comm.send(Int32Array.of(id), 0, entry.tag);
        else entry.request = comm.irecv(entry.got, 0, entry.tag);
        const other = take(kind === 'send' ? posted : unexpected, entry.tag);
        if (other === undefined) (kind === 'send' ? unexpected : posted).push(entry);
        else if (kind === 'send') check(other, entry);
        else check(entry, other);
      });
      for (const { request } of posted) request.cancel();
      for (const { tag } of unexpected) assert.equal(comm.recv(new Int32Array(1), 0).tag, tag);
      comm.free();
    });
    fc.assert(property, { seed: 12, numRuns: 60, endOnFailure: true });
  },

  'short runs of every array class arrive byte for byte'(comm) {
    const classes = [Int8Array, Uint8Array, Uint8ClampedArray, Int16Array, Int32Array, Uint32Array, Float32Array];
    const anyClass = fc.constantFrom(...classes, Float64Array, BigInt64Array, BigUint64Array);
    const run = fc.record({ View: anyClass, offset: fc.constantFrom(0, 1, 4, 8, 24) });
    const property = fc.property(run, run, fc.uint8Array({ maxLength: 900, size: 'max' }), (from, to, bytes) => {
      const bufferOf = ({ View, offset }, memory) => ({
        data: new View(memory.buffer),
        type: Datatype.BYTE,
        count: bytes.length,
        offset,
      });
      const [source, target, expected] = [0, 1, 2].map(() => new Uint8Array(928).fill(7));
      source.set(bytes, from.offset);
      expected.set(bytes, to.offset);
      comm.sendrecv(bufferOf(from, source), 1 - comm.rank, 0, bufferOf(to, target), 1 - comm.rank, 0);
      assert.deepEqual(target, expected);
    });
    fc.assert(property, { seed: 11, numRuns: 600, endOnFailure: true });
  },

  'bad arguments name the call, the cause and the remedy'(comm, mpi) {
    const data = new Int32Array(4);
    throwsMpi(
      () => comm.send(data, 2),
      'MPI_ERR_RANK',
      /in send on rank \d: The destination is 2\. Give a rank from 0 to 1/,
    );
    for (const rank of [-1, 0.5, '1', NaN, undefined, ANY_SOURCE])
      throwsMpi(() => comm.isend(data, rank), 'MPI_ERR_RANK');
    throwsMpi(() => comm.recv(data, -1), 'MPI_ERR_RANK');
    for (const tag of [-1, 2 ** 31, 1.5, 1n, ANY_TAG]) throwsMpi(() => comm.send(data, 0, tag), 'MPI_ERR_TAG');
    for (const buffer of [[1], 'text', null, new ArrayBuffer(4), { data, count: 5 }, { data, offset: 17 }]) {
      throwsMpi(() => comm.send(buffer, PROC_NULL), 'MPI_ERR_BUFFER');
    }
    throwsMpi(
      () => comm.send({ data, type: Datatype.vector(3, 1, 2, Datatype.INT32) }, 0),
      'MPI_ERR_BUFFER',
      /bytes 0 to 20/,
    );
    throwsMpi(() => comm.send({ data, count: -1 }, 0), 'MPI_ERR_COUNT');
    throwsMpi(() => comm.send({ data, type: 'INT32' }, 0), 'MPI_ERR_TYPE');
    throwsMpi(() => waitAll([data]), 'MPI_ERR_REQUEST');
    throwsMpi(() => startAll([comm.isend(data, PROC_NULL)]), 'MPI_ERR_REQUEST');
    throwsMpi(() => mpi.alloc(Array, 4), 'MPI_ERR_ARG');
    throwsMpi(() => mpi.alloc(Float64Array, 2 ** 50), 'MPI_ERR_NO_MEM');
    throwsMpi(() => comm.sendValue({ f() {} }, 0), 'MPI_ERR_ARG', /cloned/);
    throwsMpi(() => comm.send({ data: [1] }, 0), 'MPI_ERR_BUFFER', /data is an instance of Array/);
    throwsMpi(() => comm.allreduce(data, Op.SUM), 'MPI_ERR_BUFFER', /an instance of Op\./);
    throwsMpi(() => comm.alltoallv(data, data), 'MPI_ERR_BUFFER', /Int32Array\. Pass \{ data, counts/);
    throwsMpi(() => comm.allgather(data.slice(2), { data, counts: [1, 3] }), 'MPI_ERR_COUNT', /ends in v/);
    for (const options of [true, { commute: true }, { commutative: 'false' }])
      throwsMpi(() => Op.create(() => {}, options), 'MPI_ERR_ARG');
    for (const handlers of [null, () => {}, { poll: 3 }]) throwsMpi(() => mpi.grequestStart(handlers), 'MPI_ERR_ARG');
    mpi.self.send(data, 0);
    throwsMpi(() => mpi.self.mprobe(0, 0, Int32Array), 'MPI_ERR_TYPE');
    throwsMpi(() => mpi.self.recvValue(), 'MPI_ERR_TYPE', /sendValue/);
  },

  'a value arrives as structuredClone would copy it'(_, mpi) {
    const anything = fc.anything({
      withBigInt: true,
      withDate: true,
      withMap: true,
      withSet: true,
      withSparseArray: true,
      withTypedArray: true,
      withUnicodeString: true,
    });
    fc.assert(
      fc.property(anything, (value) => assert.deepStrictEqual(viaSelf(mpi, value), structuredClone(value))),
      { seed: 7, numRuns: 500 },
    );
    const shared = { n: 1 };
    const cyclic = { shared, again: shared };
    cyclic.self = cyclic;
    const [copy, twice] = [viaSelf(mpi, cyclic), viaSelf(mpi, [shared, shared])];
    assert.ok(copy.self === copy && copy.shared === copy.again && twice[0] === twice[1]);
    const odd = [
      -0,
      NaN,
      '\ud800é',
      Object.assign([1], { extra: 2 }),
      { a: undefined },
      JSON.parse('{"__proto__":1}'),
      /x/g,
    ];
    for (const value of [
      ...odd,
      Buffer.from('hi'),
      new DataView(new ArrayBuffer(3)),
      new Int16Array(9000).fill(3).subarray(1),
    ]) {
      assert.deepStrictEqual(viaSelf(mpi, value), value);
    }
  },

  'matching agrees with a plain list, for any mix of wildcards and cancels'(_, { self }) {
    const step = fc.record({
      kind: fc.constantFrom('send', 'send', 'recv', 'recv', 'cancel'),
      tag: fc.nat(14),
      anyTag: fc.nat(9),
      anySource: fc.boolean(),
    });
    const property = fc.property(fc.array(step, { minLength: 150, maxLength: 300 }), (steps) => {
      using comm = self.dup();
      const [messages, receives, all] = [[], [], []];
      const take = (list, fits) => list.splice((list.findIndex(fits) + 1 || list.length + 1) - 1, 1)[0];
      steps.forEach(({ kind, tag, anyTag, anySource }, id) => {
        if (kind === 'send') {
          comm.sendValue(id, 0, tag);
          const receive = take(receives, (r) => r.tag === ANY_TAG || r.tag === tag);
          if (receive) receive.expected = id;
          else messages.push({ id, tag });
        } else if (kind === 'cancel') take(receives, (r) => r.tag === tag)?.request.cancel();
        else {
          const receive = { tag: anyTag === 0 ? ANY_TAG : tag };
          receive.request = comm.irecvValue(anySource ? ANY_SOURCE : 0, receive.tag);
          receive.expected = take(messages, (m) => anyTag === 0 || m.tag === tag)?.id;
          if (receive.expected === undefined) receives.push(receive);
          all.push(receive);
        }
      });
      for (const { request } of receives) request.cancel();
      for (const { request, expected } of all) assert.equal(request.wait(), expected);
      for (const { id } of messages) assert.equal(comm.recvValue(), id);
    });
    fc.assert(property, { seed: 11, numRuns: 30 });
  },

  '100,000 receives match in reverse with a bounded number of comparisons each'(comm) {
    const count = 100_000;
    const got = new Int32Array(count);
    const post = (tag) => comm.irecv({ data: got, offset: tag * 4, count: 1 }, tag % 2 ? 1 : ANY_SOURCE, tag);
    const receives = comm.rank === 0 ? Array.from(got, (_, tag) => post(tag)) : [];
    const counter = countReads(receives.slice(0, 100));
    comm.barrier();
    if (comm.rank === 1) for (let tag = count - 1; tag >= 0; tag--) comm.send(Int32Array.of(tag), 0, tag);
    waitAll(receives);
    if (comm.rank === 1) return;
    assert.ok(got.every((value, tag) => value === tag));
    assert.ok(counter.reads > 0 && counter.reads < 100 * 20, `${counter.reads} reads`);
  },

  'a message past 2 GiB arrives whole'(comm) {
    const data = new Float64Array(2 ** 28 + 5);
    const marks = [0, 12345, 2 ** 27 + 1, 2 ** 28 - 1, 2 ** 28, 2 ** 28 + 4];
    if (comm.rank === 0) {
      for (const at of marks) data[at] = at + 0.5;
      return comm.send(data, 1);
    }
    assert.deepEqual(comm.recv(data, 0), { source: 0, tag: 0, count: data.length, bytes: 2 ** 31 + 40 });
    for (const at of marks) assert.equal(data[at], at + 0.5);
  },

  async 'a generalized request completes by a callback or by polling'(comm, mpi) {
    const timed = mpi.grequestStart();
    throwsMpi(() => timed.wait(), 'MPI_ERR_REQUEST', /poll/);
    setTimeout(() => timed.resolve('rang'), 1);
    assert.equal(await timed, 'rang');
    throwsMpi(() => timed.resolve('again'), 'MPI_ERR_REQUEST');

    const after = (milliseconds) => {
      const due = performance.now() + milliseconds;
      return mpi.grequestStart({ poll: (request) => performance.now() > due && request.resolve(milliseconds) });
    };
    const never = comm.irecv(new Uint8Array(1));
    assert.equal(waitAny([never, after(10)]), 1);
    assert.equal(await after(5), 5);
    never.cancel();

    const lazy = mpi.grequestStart({ wait: (request) => request.resolve('now') });
    assert.equal(lazy.test(), false);
    assert.equal(lazy.wait(), 'now');

    const stoppable = mpi.grequestStart({ cancel: (request) => request.reject(new Error('stopped')) });
    stoppable.cancel();
    assert.throws(() => stoppable.wait(), /stopped/);
  },

  'events$ reports envelopes and completions, and its subscribers cannot make calls'(_, mpi) {
    let refusal;
    const subscription = mpi.events$.subscribe(() => {
      try {
        mpi.self.iprobe();
      } catch (error) {
        refusal = error;
      }
    });
    const events = eventsOf(mpi, () => mpi.self.sendrecv(new Int32Array(2), 0, 4, new Int32Array(3)));
    subscription.unsubscribe();
    const common = { peer: mpi.world.rank, tag: 4, bytes: 8, collective: false };
    const { context } = events[0];
    assert.deepEqual(events, [
      ...['send', 'recv'].map((operation) => ({ ...common, type: 'envelope', operation, context })),
      ...['recv', 'send'].map((operation) => ({ ...common, type: 'completion', operation })),
    ]);
    assert.match(refusal.message, /subscriber of events\$/);
  },
});
