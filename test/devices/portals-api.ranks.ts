// The public interfaces. Rank 0 initiates and rank 1 is the target.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { firstValueFrom, take, toArray } from 'rxjs';
import { ANY_SOURCE, Datatype, Portals3Api, Portals4Api } from 'tsmpi';
import { pattern, sameBytes, throwsMpi } from '../support/suite.js';
import { variants } from './portals-steps.js';

const bytes = (...values) => Uint8Array.from(values);
const drain = (queue) => Array.from({ length: queue.length }, () => queue.get());

/** Runs the target's set-up, then the initiator's part, then the target's checks. */
function phases(comm, prepare, initiate, check) {
  const prepared = comm.rank === 1 ? prepare() : undefined;
  comm.barrier();
  if (comm.rank === 0) initiate();
  comm.barrier();
  if (comm.rank === 1) check(prepared);
}

/** Puts, and gives the bytes that the target took, or why it took none. */
function putter(ni, portal) {
  const queue = ni.eventQueue();
  return (data, options) => {
    ni.put(data, { target: 1, portal, ack: true, queue, ...options });
    assert.equal(queue.wait().type, 'sent');
    const { type, failure, bytes } = queue.wait();
    return type === 'ack' && (failure ?? bytes);
  };
}

const portals3 = {
  matchBits(comm, ni, queue) {
    const put = putter(ni, 0);
    const top = 1n << 63n;
    phases(
      comm,
      () => {
        ni.attach(0, { behindMark: true, ignoreBits: -1n, matchBits: 5n, source: 1, queue, user: 'own' });
        ni.attach(0, { behindMark: true, matchBits: top, ignoreBits: top - 1n, queue, user: 'rest' });
        ni.attach(0, { matchBits: top | 0x10n, ignoreBits: 0xfn, threshold: 2, queue, user: 'twice' });
        ni.attach(0, { matchBits: 1n, queue }).unlink();
      },
      () => {
        const outcomes = [top | 0x11n, top | 0x20n, top | 0x1fn, top | 0x11n, 1n].map((matchBits) =>
          put(bytes(), { matchBits, headerData: ~(matchBits & 0xffn) }),
        );
        assert.deepEqual(outcomes, [0, 0, 0, 0, 'dropped']);
      },
      () => {
        const events = drain(queue);
        assert.equal(events.map(({ user }) => user).join(), 'twice,rest,twice,rest');
        assert.deepEqual([events[0].matchBits, events[0].headerData, ni.dropped], [top | 0x11n, 2n ** 64n - 0x12n, 1]);
      },
    );
  },

  descriptors(comm, ni) {
    const put = putter(ni, 1);
    const [first, second, placed] = [new Uint8Array(8), new Uint8Array(4), new Uint8Array(4)];
    phases(
      comm,
      () => {
        ni.attach(1, { data: first, offset: 'local', highWater: 4, maxSize: 3 });
        ni.attach(1, { data: second, offset: 'local', truncate: true });
        ni.attach(1, { data: placed, matchBits: 1n });
      },
      () => {
        assert.deepEqual(
          [put(bytes(1, 2)), put(bytes(9, 9, 9, 9, 9)), put(bytes(3, 4, 5)), put(bytes(6))],
          [2, 4, 3, 0],
        );
        assert.deepEqual(
          [2, 3].map((offset) => put(bytes(7, 8), { matchBits: 1n, offset })),
          [2, 'dropped'],
        );
      },
      () => assert.deepEqual([...first, ...second, ...placed], [1, 2, 3, 4, 5, 0, 0, 0, 9, 9, 9, 9, 0, 0, 7, 8]),
    );
  },

  scatterGather(comm, ni, queue) {
    const whole = pattern(200_000);
    const cut = (array, ...ends) => ends.map((end, i) => array.subarray(ends[i - 1] ?? 0, end));
    const room = new Uint8Array(200_000);
    phases(
      comm,
      () => ni.attach(2, { data: cut(room, 1, 1, 70_001, 200_000), get: true }),
      () => {
        assert.equal(putter(ni, 2)(cut(whole, 40_000, 40_003, 200_000)), 200_000);
        const data = new Uint8Array(6);
        ni.get(
          { data, type: Datatype.vector(3, 1, 2, Datatype.BYTE) },
          { target: 1, portal: 2, offset: 70_000, queue },
        );
        assert.deepEqual([queue.wait().type, ...data], ['reply', whole[70_000], 0, whole[70_001], 0, whole[70_002], 0]);
        ni.get(data, { target: 1, portal: 1, matchBits: 1n, queue });
        assert.equal(queue.wait().failure, 'dropped');
      },
      () => sameBytes(room, whole),
    );
  },

  withheldAck(comm, ni, queue) {
    const initiate = () => {
      ni.put(bytes(), { target: 1, portal: 6, ack: true, queue });
      assert.equal(putter(ni, 6)(bytes()), 'dropped');
      assert.deepEqual([queue.get().type, queue.get()], ['sent', undefined]);
    };
    const prepare = () => ni.attach(6, { ack: false, threshold: 1, unlink: false });
    phases(comm, prepare, initiate, (entry) => assert.equal(entry.unlink(), true));
  },

  accessControl(comm, ni) {
    const put = putter(ni, 3);
    phases(
      comm,
      () => {
        ni.attach(3, {});
        ni.allow(1, 0, 3);
        ni.allow(2, 1);
        ni.allow(3, ANY_SOURCE, 4);
        return ni.dropped;
      },
      () =>
        assert.equal([0, 1, 2, 3, 4].map((cookie) => put(bytes(), { cookie })).join(), '0,0,dropped,dropped,dropped'),
      (before) => assert.equal(ni.dropped, before + 3),
    );
  },

  searchAndPost(comm, ni) {
    const unexpected = ni.eventQueue(2);
    phases(
      comm,
      () => ni.attach(4, { behindMark: true, ignoreBits: -1n, queue: unexpected }),
      () => [1n, 2n, 3n].forEach((matchBits) => putter(ni, 4)(bytes(), { matchBits })),
      () => {
        assert.equal(ni.post(4, {}, unexpected), undefined);
        assert.deepEqual([unexpected.dropped, ...drain(unexpected).map((event) => event.matchBits)], [1, 2n, 3n]);
        assert.equal(unexpected.get(), undefined);
        assert.equal(ni.post(4, {}, unexpected).unlink(), true);
      },
    );
  },

  async observableAndSelf(comm, ni, queue) {
    const room = new Uint8Array(300_000);
    ni.attach(5, { data: room, queue });
    const events = firstValueFrom(queue.events$.pipe(take(3), toArray()));
    ni.put(pattern(room.length), { target: comm.rank, portal: 5, ack: true, queue });
    assert.equal((await events).map(({ type }) => type).join(), 'sent,put,ack');
    sameBytes(room, pattern(room.length));
  },

  badArguments(comm, ni) {
    throwsMpi(() => ni.attach(64, {}), 'MPI_ERR_ARG', /portal is 64.*0 to 63/);
    throwsMpi(() => ni.attach(0, { matchBits: 1 }), 'MPI_ERR_ARG', /bigint/);
    throwsMpi(() => ni.put(bytes(), { target: 2, portal: 0 }), 'MPI_ERR_ARG', /target is 2/);
    throwsMpi(() => ni.get(bytes(), { target: 0, portal: 0, offset: -1 }), 'MPI_ERR_ARG', /offset is -1/);
    throwsMpi(() => ni.put([7], { target: 0, portal: 0 }), 'MPI_ERR_BUFFER');
  },
};

/** What each atomic operation gives, on exact integers. */
const ATOMICS = {
  min: (a, b) => (a < b ? a : b),
  max: (a, b) => (a > b ? a : b),
  sum: (a, b) => a + b,
  prod: (a, b) => a * b,
  swap: (_, b) => b,
  compareSwap: (a, b, c) => (a === c ? b : a),
  maskedSwap: (a, b, c) => a ^ ((a ^ b) & c),
  band: (a, b) => a & b,
  bor: (a, b) => a | b,
  bxor: (a, b) => a ^ b,
  land: (a, b) => (a && b ? 1n : 0n),
  lor: (a, b) => (a || b ? 1n : 0n),
  lxor: (a, b) => (!a === !b ? 0n : 1n),
};

const portals4 = {
  overflow(comm, ni, queue) {
    const put = putter(ni, 0);
    const spare = new Uint8Array(6);
    phases(
      comm,
      () => ni.append(0, { list: 'overflow', data: spare, offset: 'local', minFree: 2, ignoreBits: -1n, user: spare }),
      () =>
        assert.deepEqual(
          [put(bytes(1, 2), { matchBits: 1n }), put(bytes(3, 4, 5), { matchBits: 2n }), put(bytes(6))],
          [2, 3, 'dropped'],
        ),
      () => {
        assert.equal(ni.search(0, { matchBits: 2n }).bytes, 3);
        assert.equal(ni.append(0, { matchBits: 2n, useOnce: true, queue }).unlink(), false);
        const { type, user, offset, bytes } = queue.get();
        assert.deepEqual([type, ...user.subarray(offset, offset + bytes)], ['overflow', 3, 4, 5]);
        assert.deepEqual(
          [ni.search(0, { matchBits: 2n }), ni.search(0, { ignoreBits: 3n }).matchBits],
          [undefined, 1n],
        );
      },
    );
  },

  nonMatching(comm, matching, _, mpi) {
    const ni = Portals4Api.open(mpi, 'non-matching');
    const [room, counter] = [new Uint8Array(2), ni.counter()];
    phases(
      comm,
      () => ni.append(1, { data: room, matchBits: 1n, source: 1, counter, countBytes: true }),
      () =>
        assert.deepEqual(
          [ni, matching].map((one) => putter(one, 1)(bytes(1, 2), { matchBits: 9n })),
          [2, 'dropped'],
        ),
      () => assert.deepEqual([counter.success, ...room], [2, 1, 2]),
    );
  },

  flowControl(comm, ni, queue) {
    const put = putter(ni, 2);
    phases(
      comm,
      () => (ni.flowControl(2, queue), ni.append(2, { matchBits: 1n })),
      () =>
        assert.deepEqual(
          [1n, 2n, 1n].map((matchBits) => put(bytes(), { matchBits })),
          [0, 'disabled', 'disabled'],
        ),
      () => (
        assert.equal(
          drain(queue)
            .map(({ type }) => type)
            .join(),
          'disabled',
        ),
        ni.enable(2)
      ),
    );
    comm.barrier();
    if (comm.rank === 0) assert.equal(put(bytes(), { matchBits: 1n }), 0);
  },

  /** Rank 1 forwards the sum of two contributions, without a call of its own in between. */
  triggered(comm, ni) {
    const [sum, arrived, done] = [new Float64Array(1), ni.counter(), ni.counter()];
    ni.append(3, { data: sum, counter: arrived });
    if (comm.rank === 1) {
      const trigger = { counter: arrived, threshold: 2 };
      ni.put(sum, { target: 0, portal: 3, trigger });
      done.add(5, trigger);
    }
    comm.barrier();
    if (comm.rank === 1) return done.reached(5).wait();
    for (const value of [1.5, 2.25]) ni.atomic(Float64Array.of(value), { target: 1, portal: 3, op: 'sum' });
    ni.put(sum, { target: 1, portal: 9, ack: true, counter: done });
    arrived.reached(1).wait();
    done.reached(1).wait();
    assert.deepEqual([sum[0], done.success, done.failure], [3.75, 0, 1]);
  },

  atomics(comm, ni) {
    const counter = ni.counter();
    const types = [
      Int8Array,
      Uint8Array,
      Int16Array,
      Uint16Array,
      Int32Array,
      Uint32Array,
      BigInt64Array,
      BigUint64Array,
    ];
    const value = fc.oneof(fc.bigInt(0n, 2n), fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n));
    const step = fc.tuple(fc.constantFrom(...types), fc.constantFrom(...Object.keys(ATOMICS)), value, value, value);
    const address = { target: 1, portal: 4, offset: 3, ack: true, counter };
    const initiate = () =>
      fc.sample(step, { seed: 4, numRuns: 500 }).forEach(([Type, op, ...raw], i) => {
        const element = (big) => new Type(BigInt64Array.of(big).buffer, 0, 1);
        const [target, given, operand, before, after] = [...raw, 0n, 0n].map(element);
        ni.put(target, address);
        ni.fetchAtomic(given, before, { ...address, op, operand: operand[0] });
        ni.get(after, address);
        counter.reached(3 * i + 3).wait();
        const expected = element(ATOMICS[op](...[target, given, operand].map(([one]) => BigInt(one))));
        assert.deepEqual([before[0], after[0]], [target[0], expected[0]], `${op} of ${Type.name} ${raw}`);
      });
    phases(
      comm,
      () => ni.append(4, { data: new Uint8Array(16), get: true }),
      initiate,
      () => undefined,
    );
    throwsMpi(() => ni.atomic(new Float64Array(1), { ...address, op: 'band' }), 'MPI_ERR_ARG', /floats/);
    throwsMpi(() => ni.atomic(new Uint8Array(4097), { ...address, op: 'sum' }), 'MPI_ERR_ARG', /at most 4096/);
    throwsMpi(() => ni.atomic(new BigInt64Array(1), { ...address, op: 'compareSwap' }), 'MPI_ERR_ARG', /bigint/);
  },
};

async function runAll(cases, Interface, [comm, mpi]) {
  const ni = Interface.open(mpi);
  for (const run of Object.values(cases)) await run(comm, ni, ni.eventQueue(), mpi);
  throwsMpi(() => (Interface === Portals3Api ? Portals4Api : Portals3Api).open(mpi), 'MPI_ERR_OTHER', /--device/);
}

export default variants({
  'the Portals 3 interface': (rank) => runAll(portals3, Portals3Api, rank),
  'the Portals 4 interface': (rank) => runAll(portals4, Portals4Api, rank),
});
