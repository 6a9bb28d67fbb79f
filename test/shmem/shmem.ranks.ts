import assert from 'node:assert/strict';
import fc from 'fast-check';
import { MpiError } from 'tsmpi';
import { Shmem } from 'tsmpi/shmem';
import { pattern, pause, sameBytes, suite, throwsMpi } from '../support/suite.js';

const HEAP = 2 ** 20;
const CLASSES = [Int8Array, Uint16Array, Int32Array, Uint32Array, Float32Array, Float64Array, BigInt64Array];
const range = (length, at = (i) => i) => Array.from({ length }, (_, i) => at(i));
const same = (array, expected) => assert.deepEqual([...array], expected);
const caster = (type) => (type === BigInt64Array ? BigInt : Number);

/** Each case gets a SHMEM of its own, with this PE's number, the number of PEs and its two neighbours. */
const withShmem = (cases) =>
  Object.fromEntries(
    Object.entries(cases).map(([name, body]) => [
      name,
      (comm, mpi) => {
        const shmem = Shmem.init(mpi);
        const { myPe: me, nPes: n } = shmem;
        body(shmem, { me, n, right: (me + 1) % n, left: (me + n - 1) % n, comm, mpi });
        shmem.finalize();
      },
    ]),
  );

const cases = withShmem({
  'put and get move whole arrays and parts, of every class'(shmem, { me, n, left, right }) {
    for (const type of CLASSES) {
      const cast = caster(type);
      const array = shmem.calloc(type, 6);
      const source = type.from([me + 1, me + 2], cast);
      shmem.put(array.subarray(1), source, right);
      source.fill(cast(99));
      shmem.p(array, 5, cast(me + 7), right);
      shmem.barrierAll();
      same(array, [0, left + 1, left + 2, 0, 0, left + 7].map(cast));
      shmem.get(source, array.subarray(2), left);
      same(source, [((left + n - 1) % n) + 2, 0].map(cast));
      assert.equal(shmem.g(array, 5, right), cast(me + 7));
      shmem.free(array);
    }
  },

  'nonblocking transfers are complete after quiet, beside MPI'(shmem, { me, left, right, comm }) {
    const length = 300_001;
    const array = shmem.malloc(Uint8Array, length);
    shmem.putNbi(array, pattern(length, me), right);
    shmem.quiet();
    comm.barrier();
    sameBytes(array, pattern(length, left));
    const back = new Uint8Array(length);
    shmem.getNbi(back, array, right);
    shmem.quiet();
    sameBytes(back, pattern(length, me));
  },

  'strided transfers touch only their elements'(shmem, { right }) {
    const array = shmem.malloc(Int32Array, 40);
    const stride = fc.integer({ min: 1, max: 5 });
    for (const [there, here, count] of fc.sample(fc.tuple(stride, stride, fc.nat(8)), { seed: 1, numRuns: 10 })) {
      const spread = (step, value) => range(40, (i) => (i % step === 0 && i / step < count ? value(i / step) : -1));
      array.fill(-1);
      shmem.syncAll();
      shmem.iput(array, Int32Array.from(range(40)), there, here, count, right);
      shmem.barrierAll();
      same(
        array,
        spread(there, (k) => k * here),
      );
      const back = new Int32Array(40).fill(-1);
      shmem.iget(back, array, here, there, count, right);
      same(
        back,
        spread(here, (k) => k * here),
      );
      shmem.syncAll();
    }
  },

  'each atomic gives the old value and leaves the new'(shmem, { right }) {
    for (const type of [Uint8Array, Int32Array, BigInt64Array]) {
      const cast = caster(type);
      const cell = shmem.calloc(type, 2);
      const steps = [
        ['Set', [12], undefined], ['Swap', [10], 12], ['Add', [3], undefined], ['FetchAdd', [1], 13],
        ['Inc', [], undefined], ['FetchInc', [], 15], ['Or', [19], undefined], ['FetchOr', [6], 19],
        ['And', [14], undefined], ['FetchAnd', [12], 6], ['Xor', [5], undefined], ['FetchXor', [3], 1],
        ['CompareSwap', [9, 7], 2], ['CompareSwap', [2, 7], 2], ['Fetch', [], 7],
      ]; // prettier-ignore
      for (const [name, values, old] of steps) {
        assert.equal(shmem[`atomic${name}`](cell, 1, ...values.map(cast), right), old && cast(old), name);
      }
      shmem.barrierAll();
      same(cell, [0, 7].map(cast));
    }
  },

  'contended atomics lose nothing'(shmem, { n, comm }) {
    const counter = shmem.calloc(BigInt64Array, 1);
    const sum = shmem.calloc(Float64Array, 1);
    const tickets = range(30, () => {
      shmem.atomicAdd(sum, 0, 0.5, 0);
      return Number(shmem.atomicFetchInc(counter, 0, 0));
    });
    shmem.barrierAll();
    same(
      comm
        .allgatherValue(tickets)
        .flat()
        .sort((a, b) => a - b),
      range(30 * n),
    );
    assert.equal(shmem.atomicFetch(sum, 0, 0), 15 * n);
  },

  'waitUntil wakes for each kind of update, from each PE'(shmem, { me, n }) {
    const flag = shmem.calloc(Int32Array, 1);
    const updates = [
      (value, pe) => shmem.p(flag, 0, value, pe),
      (value, pe) => shmem.atomicInc(flag, 0, pe),
      (value, pe) => shmem.atomicCompareSwap(flag, 0, value - 1, value, pe),
      (value, pe) => shmem.iput(flag, Int32Array.of(value), 2, 2, 1, pe),
    ];
    let value = 0;
    for (const update of updates) {
      for (let writer = 1; writer < n; writer++) {
        value++;
        if (me === writer) pause(2);
        if (me === writer) update(value, 0);
        if (me === 0) assert.equal(shmem.waitUntil(flag, 0, 'ge', value), value);
        shmem.syncAll();
      }
    }
  },

  'a waiter sleeps'(shmem, { me }) {
    const flag = shmem.calloc(Int32Array, 1);
    let looks = 0;
    if (me === 0) {
      // An index that counts how often the element is read.
      Object.defineProperty(flag, 'keys', { value: () => [{ toString: () => (looks++, '0') }] });
      shmem.waitUntilAll(flag, 'eq', 1);
      assert.ok(looks > 0 && looks < 2000, `it looked ${looks} times`);
    } else if (me === 1) {
      pause(100);
      shmem.p(flag, 0, 1, 0);
    }
  },

  'fence and putSignal keep data ahead of its flag'(shmem, { me, left, right }) {
    const data = shmem.malloc(Uint8Array, 70_000);
    const signal = shmem.calloc(BigUint64Array, 1);
    for (let round = 1; round <= 6; round++) {
      const source = pattern(data.length, me + round);
      if (round % 3 === 0) {
        shmem.putNbi(data, source, right);
        shmem.fence();
        shmem.p(signal, 0, BigInt(round), right);
      } else if (round % 3 === 1) shmem.putSignal(data, source, signal, 0, 1n, 'add', right);
      else shmem.putSignal(data, source, signal, 0, BigInt(round), 'set', right);
      shmem.waitUntil(signal, 0, 'eq', BigInt(round));
      sameBytes(data, pattern(data.length, left + round));
      shmem.syncAll();
    }
  },

  'tests and waits compare, and leave out masked elements'(shmem, { me, n, right }) {
    const values = shmem.malloc(Float32Array, 3);
    values.set([0, 0.1, 2]);
    const expected = { eq: [1], ne: [0, 2], gt: [2], ge: [1, 2], lt: [0], le: [0, 1] };
    for (const [cmp, indices] of Object.entries(expected)) {
      same(shmem.testSome(values, cmp, 0.1), indices);
      same(shmem.waitUntilSome(values, cmp, 0.1), indices);
      assert.equal(shmem.test(values, 1, cmp, 0.1), indices.includes(1));
    }
    same([shmem.testAll(values, 'gt', 0), shmem.testAll(values, 'gt', 0, [1, 0, 0])], [false, true]);
    same([shmem.testAny(values, 'gt', 2), shmem.testAny(values, 'gt', 0, [0, 1, 0])], [-1, 2]);

    const flags = shmem.calloc(Int32Array, n);
    for (let pe = 0; pe < n; pe++) shmem.atomicSet(flags, me, 1, pe);
    const status = new Uint8Array(n);
    for (let i = 0; i < n; i++) status[shmem.waitUntilAny(flags, 'eq', 1, status)]++;
    same(
      status,
      range(n, () => 1),
    );
    assert.equal(shmem.waitUntilAny(flags, 'eq', 1, status), -1);

    shmem.syncAll();
    shmem.putNbi(flags, Int32Array.of(5), right);
    while (!shmem.test(flags, 0, 'eq', 5)) pause(0.1);
  },

  'locks exclude, and complete the holder’s puts'(shmem, { n }) {
    const locks = shmem.calloc(BigInt64Array, 2);
    const counts = shmem.calloc(Int32Array, 2);
    for (let round = 0; round < 24; round++) {
      const which = round % 2;
      const lock = locks.subarray(which);
      if (round % 3 !== 0 || !shmem.testLock(lock)) shmem.setLock(lock);
      const count = shmem.g(counts, which, n - 1);
      if (round % 5 === 0) pause(0.2);
      shmem.putNbi(counts.subarray(which), Int32Array.of(count + 1), n - 1);
      shmem.clearLock(lock);
    }
    shmem.barrierAll();
    same([shmem.g(counts, 0, n - 1), shmem.g(counts, 1, n - 1), ...locks], [12 * n, 12 * n, 0n, 0n]);
  },

  'testLock fails while another holds the lock, and finalize hands it on'(shmem, { me }) {
    const lock = shmem.calloc(BigInt64Array, 1);
    if (me === 1) assert.ok(shmem.testLock(lock));
    shmem.syncAll();
    assert.ok(!shmem.testLock(lock));
    if (me === 1) throwsMpi(() => shmem.setLock(lock), 'MPI_ERR_RMA_SYNC', /already/);
    else throwsMpi(() => shmem.clearLock(lock), 'MPI_ERR_RMA_SYNC', /does not hold/);
    shmem.syncAll();
    if (me !== 1) shmem.setLock(lock);
  },

  'collectives on all PEs and on teams'(shmem, { me, n }) {
    const world = shmem.teamWorld;
    using odd = world.splitStrided(n - 1, -2, n / 2);
    assert.equal(odd === undefined, me % 2 === 0);
    const teams = [[world, range(n)], ...(odd ? [[odd, range(n / 2, (i) => n - 1 - 2 * i)]] : [])];
    for (const [team, pes] of teams) {
      const size = pes.length;
      same([team.myPe, team.nPes], [pes.indexOf(me), size]);
      const expect = (values, call) => {
        const dest = new Int32Array(values.length + 1).fill(-1);
        call(dest);
        same(dest, [...values, -1]);
      };
      expect([pes[1], 7], (dest) => team.broadcast(dest, Int32Array.of(me, 7), 1));
      expect(
        pes.flatMap((pe) => [pe, 7]),
        (dest) => team.fcollect(dest, Int32Array.of(me, 7)),
      );
      const joined = pes.flatMap((pe) => range(pe, () => pe));
      expect(joined, (dest) => assert.equal(team.collect(dest, new Int32Array(me).fill(me)), joined.length));
      const received = pes.map((pe) => 10 * pe + me);
      expect(received, (dest) =>
        team.alltoall(
          dest,
          Int32Array.from(pes, (pe) => 10 * me + pe),
        ),
      );
      const wide = Int32Array.from(pes.flatMap((pe) => [10 * me + pe, 0, 0]));
      expect(
        received.flatMap((value) => [value, -1]),
        (dest) => team.alltoalls(dest, wide, 2, 3, 1),
      );
      const folds = {
        sum: (a, b) => a + b, prod: (a, b) => a * b, min: (a, b) => Math.min(a, b), max: (a, b) => Math.max(a, b),
        and: (a, b) => a & b, or: (a, b) => a | b, xor: (a, b) => a ^ b,
      }; // prettier-ignore
      for (const [name, fold] of Object.entries(folds)) {
        const result = [pes.map((pe) => 3 * pe + 17).reduce(fold)];
        const own = Int32Array.of(3 * me + 17);
        expect(result, (dest) => team[`${name}Reduce`](dest, own));
        team[`${name}Reduce`](own, own);
        same(own, result);
      }
      team.barrier();
      same(
        range(n, (pe) => world.translatePe(pe, team)),
        range(n, (pe) => pes.indexOf(pe)),
      );
    }
  },

  'teams by row, by column and by node'(shmem, { me, n, comm, mpi }) {
    const { teamWorld, teamShared } = shmem;
    const members = (team) => range(team.nPes, (pe) => team.translatePe(pe, teamWorld));
    const nodes = comm.allgatherValue(mpi.node);
    const { x, y } = teamWorld.split2d(3);
    same(
      members(x),
      range(n).filter((pe) => Math.floor(pe / 3) === Math.floor(me / 3)),
    );
    same(
      members(y),
      range(n).filter((pe) => pe % 3 === me % 3),
    );
    same(
      members(teamShared),
      range(n).filter((pe) => nodes[pe] === mpi.node),
    );
    x.destroy();
    throwsMpi(() => x.sync(), 'MPI_ERR_COMM', /destroyed/);
    throwsMpi(() => teamWorld.destroy(), 'MPI_ERR_COMM', /predefined/);
    throwsMpi(() => teamWorld.splitStrided(1, 2, n), 'MPI_ERR_ARG');
    throwsMpi(() => teamWorld.splitStrided(0, 0, 2), 'MPI_ERR_ARG');
  },

  'the heap keeps blocks apart, zeroes reused ones and joins freed ones'(shmem) {
    const live = [];
    const steps = fc.sample(fc.tuple(fc.nat(9000), fc.nat(2)), { seed: 2, numRuns: 30 });
    for (const [step, [length, kind]] of steps.entries()) {
      if (kind === 0 && live.length > 0) shmem.free(live.splice(length % live.length, 1)[0].array);
      const array = shmem.calloc(Uint16Array, length);
      assert.ok(array.every((value) => value === 0));
      live.push({ array: array.fill(step + 1), mark: step + 1 });
    }
    for (const { array, mark } of live) {
      assert.ok(array.every((value) => value === mark));
      shmem.free(array);
    }
    shmem.malloc(Uint8Array, HEAP);
    throwsMpi(() => shmem.malloc(Uint8Array, 1), 'MPI_ERR_NO_MEM', /shmem\.symmetricSize/);
  },

  'PEs that disagree about the heap all get an error, and stay alike'(shmem, { me, right }) {
    throwsMpi(() => shmem.malloc(Int32Array, 100 * me), 'MPI_ERR_ARG', /disagree/);
    throwsMpi(() => shmem.malloc(Int32Array, me === 0 ? -1 : 1), 'MPI_ERR_ARG');
    const pair = [shmem.calloc(Int32Array, 1), shmem.calloc(Int32Array, 1)];
    throwsMpi(() => shmem.free(pair[me % 2]), 'MPI_ERR_ARG', /disagree/);
    shmem.p(pair[1], 0, 5, right);
    shmem.barrierAll();
    same(pair[1], [5]);
  },

  'bad arguments are refused and change nothing'(shmem, { n, right }) {
    const [array, freed] = [shmem.calloc(Int32Array, 4), shmem.calloc(Int32Array, 4)];
    shmem.free(freed);
    const one = Int32Array.of(1);
    assert.throws(() => shmem.put(one, one, right), MpiError);
    throwsMpi(() => shmem.get(array, one, right), 'MPI_ERR_BUFFER', /not symmetric/);
    throwsMpi(() => shmem.put(freed, one, right), 'MPI_ERR_BUFFER', /freed/);
    throwsMpi(() => shmem.put(new Int32Array(array.buffer, array.byteOffset, 5), one, right), 'MPI_ERR_BUFFER');
    throwsMpi(() => shmem.free(freed), 'MPI_ERR_BUFFER');
    throwsMpi(() => shmem.put(array, [1], right), 'MPI_ERR_BUFFER');
    throwsMpi(() => shmem.atomicInc(undefined, 0, right), 'MPI_ERR_BUFFER');
    throwsMpi(() => shmem.put(array, new Int32Array(5).fill(1), right), 'MPI_ERR_TRUNCATE');
    throwsMpi(() => shmem.iput(array, Int32Array.of(1, 1), 4, 1, 2, right), 'MPI_ERR_TRUNCATE');
    throwsMpi(() => shmem.iput(array, one, 0, 1, 1, right), 'MPI_ERR_ARG', /stride/);
    throwsMpi(() => shmem.put(array, Float32Array.of(1), right), 'MPI_ERR_TYPE');
    throwsMpi(() => shmem.p(array, 0, 1n, right), 'MPI_ERR_TYPE');
    throwsMpi(() => shmem.p(array, 4, 1, right), 'MPI_ERR_RMA_RANGE');
    throwsMpi(() => shmem.putSignal(array, one, array, 9, 1, 'set', right), 'MPI_ERR_RMA_RANGE');
    for (const pe of [n, -1, 0.5, undefined]) throwsMpi(() => shmem.p(array, 0, 1, pe), 'MPI_ERR_RANK');
    throwsMpi(() => shmem.waitUntil(array, 0, '==', 1), 'MPI_ERR_ARG');
    throwsMpi(() => shmem.setLock(array.subarray(1)), 'MPI_ERR_BUFFER');
    throwsMpi(() => shmem.atomicXor(shmem.calloc(Float64Array, 1), 0, 1, right), 'MPI_ERR_OP');
    throwsMpi(() => Shmem.init(), 'MPI_ERR_ARG');
    shmem.barrierAll();
    same(array, [0, 0, 0, 0]);
    shmem.finalize();
    throwsMpi(() => shmem.g(array, 0, right), 'MPI_ERR_OTHER', /finalized/);
  },
});

export default suite({
  ...cases,

  // Last, since each PE but one gets the lock only when another finalizes.
  'the finalize of MPI ends SHMEM, and hands its locks on'(comm, mpi) {
    const shmem = Shmem.init(mpi);
    const lock = shmem.calloc(BigInt64Array, 1);
    shmem.setLock(lock);
    assert.ok(!shmem.testLock(lock));
  },
});
