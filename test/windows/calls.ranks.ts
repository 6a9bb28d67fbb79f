import assert from 'node:assert/strict';
import { Datatype, Keyval, Op, PROC_NULL, Win } from 'tsmpi';
import { neighbours, onEachMemory, settled } from '../conformance/windows.js';
import { eventsOf, suite, throwsMpi } from '../support/suite.js';

const one = () => Int32Array.of(1);

/** Each operation on one element, at a target and displacement. */
const OPERATIONS = [
  (win, ...at) => win.put(one(), ...at),
  (win, ...at) => win.get(one(), ...at),
  (win, ...at) => win.accumulate(one(), ...at),
  (win, ...at) => win.getAccumulate(one(), one(), ...at),
  (win, ...at) => win.fetchAndOp(one(), one(), ...at),
  (win, ...at) => win.compareAndSwap(one(), new Int32Array(1), one(), ...at),
  (win, ...at) => win.rput(one(), ...at),
  (win, ...at) => win.rget(one(), ...at),
  (win, ...at) => win.raccumulate(one(), ...at),
  (win, ...at) => win.rgetAccumulate(one(), one(), ...at),
];

function allRefused(win, code, ...at) {
  for (const operation of OPERATIONS) throwsMpi(() => operation(win, ...at), code);
}

const untouched = (comm, win) => assert.ok(!settled(comm, win).some(Boolean));

export default suite({
  'a window keeps attributes and hints, and free deletes the attributes while it still works'(comm) {
    const deleted = [];
    const key = Keyval.create({ delete: (value, owner) => deleted.push([value, owner.getEpoch(0)]) });
    const closer = Keyval.create({ delete: (_, owner) => owner.unlockAll() });
    const win = Win.allocate(comm, Int32Array, 1, { hints: { no_locks: false } });
    win.setInfo({ accumulate_ordering: 'none' });
    assert.deepEqual(win.getInfo(), { no_locks: 'false', accumulate_ordering: 'none' });
    win.setAttr(closer, true);
    win.setAttr(key, 1);
    win.deleteAttr(key);
    assert.equal(win.getAttr(key), undefined);
    win.setAttr(key, 2);
    assert.equal(win.getAttr(key), 2);
    win.lockAll();
    win.free();
    assert.deepEqual(deleted, [
      [1, undefined],
      [2, 'shared'],
    ]);
    throwsMpi(() => win.setAttr(key, 3), 'MPI_ERR_WIN');
    throwsMpi(() => Keyval.create(() => undefined), 'MPI_ERR_ARG');
  },

  'a misspelt option or a bad hint on one rank is refused on all'(comm) {
    const only = (options) => (comm.rank === 0 ? options : {});
    throwsMpi(() => Win.create(comm, one(), only({ dispunit: 1 })), 'MPI_ERR_ARG');
    throwsMpi(() => Win.createDynamic(comm, only({ dispUnit: 4 })), 'MPI_ERR_ARG');
    throwsMpi(() => Win.allocate(comm, Int32Array, 1, only({ hints: { no_locks: null } })), 'MPI_ERR_INFO');
  },

  'access outside the window is refused and changes nothing'(comm, mpi) {
    const { next } = neighbours(comm);
    onEachMemory(comm, mpi, Int32Array, 4, (win) => {
      win.lockAll();
      for (const disp of [4, -1, 2 ** 32, 2 ** 52]) allRefused(win, 'MPI_ERR_RMA_RANGE', next, disp);
      for (const disp of [0.5, NaN, '0', 0n, null, [0]]) allRefused(win, 'MPI_ERR_DISP', next, disp);
      for (const rank of [comm.size, -1, 0.5, '0', undefined]) allRefused(win, 'MPI_ERR_RANK', rank);
      throwsMpi(() => win.put(Int32Array.of(1, 1), next, 3), 'MPI_ERR_RMA_RANGE', /bytes 12 to 20 .* has 16/);
      for (const stride of [4, -1]) {
        const type = Datatype.vector(2, 1, stride, Datatype.INT32);
        throwsMpi(() => win.put(Int32Array.of(1, 1), next, { type }), 'MPI_ERR_RMA_RANGE');
      }
      for (const operation of OPERATIONS) operation(win, PROC_NULL);
      win.put(new Int32Array(0), next, 4);
      win.put({ data: one(), type: Datatype.contiguous(0, Datatype.INT32), count: 3 }, next);
      win.unlockAll();
      untouched(comm, win);
    });
  },

  'access outside an epoch, or to a freed window, is refused'(comm, mpi) {
    const { next } = neighbours(comm);
    let last;
    onEachMemory(comm, mpi, Int32Array, 1, (win) => {
      allRefused(win, 'MPI_ERR_RMA_SYNC', next);
      win.lock(comm.rank);
      allRefused(win, 'MPI_ERR_RMA_SYNC', next);
      win.unlock(comm.rank);
      allRefused(win, 'MPI_ERR_RMA_SYNC', comm.rank);
      win.fence();
      win.fence({ noSucceed: true });
      allRefused(win, 'MPI_ERR_RMA_SYNC', next);
      win.start(comm.group.incl([]));
      allRefused(win, 'MPI_ERR_RMA_SYNC', next);
      win.complete();
      untouched(comm, win);
      win.fence();
      last = win;
    });
    allRefused(last, 'MPI_ERR_WIN', next);
    for (const call of ['fence', 'lockAll', 'sync', 'free']) throwsMpi(() => last[call](), 'MPI_ERR_WIN');
  },

  'synchronization out of order is refused'(comm) {
    const win = Win.allocate(comm, Int32Array, 1);
    const refused = (...calls) => {
      for (const call of calls) {
        const argument = { lock: 0, unlock: 0, flush: 0, start: comm.group }[call];
        throwsMpi(() => win[call](argument), 'MPI_ERR_RMA_SYNC');
      }
    };
    refused('unlock', 'unlockAll', 'flush', 'flushAll', 'complete', 'wait', 'test');
    win.lock(0, 'shared');
    refused('lock', 'lockAll', 'unlockAll', 'fence', 'start', 'free');
    win.unlock(0);
    win.lockAll({ noCheck: true });
    refused('lock', 'unlock', 'fence');
    win.unlockAll();
    win.fence();
    win.get(one(), 0);
    refused('lock', 'lockAll', 'flush', 'start', 'free');
    win.fence();
    throwsMpi(() => win.lock('exclusive', 0), 'MPI_ERR_LOCKTYPE');
    throwsMpi(() => win.fence({ noSuceed: true }), 'MPI_ERR_ASSERT', /noSucceed/);
    throwsMpi(() => win.post([0]), 'MPI_ERR_GROUP');
    win.free();
  },

  'unfit types, counts and operators are refused'(comm) {
    const win = Win.allocate(comm, Int32Array, 4);
    win.lockAll();
    throwsMpi(
      () =>
        win.accumulate(
          one(),
          0,
          0,
          Op.create(() => {}),
        ),
      'MPI_ERR_OP',
    );
    throwsMpi(() => win.accumulate(one(), 0, 0, Op.NO_OP), 'MPI_ERR_OP');
    throwsMpi(() => win.accumulate(Float32Array.of(1), 0, 0, Op.BXOR), 'MPI_ERR_OP');
    throwsMpi(() => win.accumulate(one(), 0, { type: Datatype.FLOAT32 }), 'MPI_ERR_TYPE');
    throwsMpi(() => win.fetchAndOp(one(), new Float32Array(1), 0), 'MPI_ERR_TYPE');
    throwsMpi(() => win.fetchAndOp(Int32Array.of(1, 1), new Int32Array(2), 0), 'MPI_ERR_COUNT');
    throwsMpi(() => win.put(Int32Array.of(1, 1), 0, { count: 1 }), 'MPI_ERR_TRUNCATE');
    throwsMpi(() => win.get(one(), 0, { count: 2 }), 'MPI_ERR_TRUNCATE');
    throwsMpi(() => win.put([1], 0), 'MPI_ERR_BUFFER');
    throwsMpi(() => win.attach(one()), 'MPI_ERR_RMA_FLAVOR');
    throwsMpi(() => win.sharedQuery(0), 'MPI_ERR_RMA_FLAVOR');
    throwsMpi(() => comm.allreduce(one(), one(), Op.REPLACE), 'MPI_ERR_OP', /windows/);
    win.unlockAll();
    untouched(comm, win);
    win.free();
  },

  'a creation that fails on one rank fails on all'(comm) {
    const odd = comm.rank === 1;
    throwsMpi(() => Win.allocate(comm, Int32Array, odd ? -1 : 1), 'MPI_ERR_SIZE');
    throwsMpi(() => Win.allocate(comm, Float64Array, odd ? 2 ** 49 : 1), 'MPI_ERR_NO_MEM');
    throwsMpi(() => Win.allocateShared(comm, Float64Array, odd ? 2 ** 49 : 1), 'MPI_ERR_NO_MEM');
    throwsMpi(() => Win.create(comm, odd ? [1] : one()), 'MPI_ERR_BUFFER');
    throwsMpi(() => Win.create(comm, one(), { dispUnit: odd ? 0 : 1 }), 'MPI_ERR_DISP');
    throwsMpi(() => Win.createDynamic(undefined), 'MPI_ERR_COMM');
  },

  "a displacement counts in its target's unit, and need not be aligned"(comm) {
    const win = Win.allocate(comm, Uint8Array, 32, { dispUnit: comm.rank + 1 });
    win.fence();
    for (let target = 0; target < comm.size; target++) win.accumulate(Float64Array.of(1.5), target, 3);
    win.fence();
    assert.equal(Buffer.from(win.local).readDoubleLE(3 * (comm.rank + 1)), 1.5 * comm.size);
    win.free();
  },

  'the parts of a shared window follow each other, and take loads and stores'(comm) {
    const { next, previous } = neighbours(comm);
    const win = Win.allocateShared(comm, Float64Array, comm.rank);
    win.sharedQuery(next).fill(comm.rank + 1);
    win.fence();
    assert.deepEqual([...win.local], Array(comm.rank).fill(previous + 1));
    assert.equal(win.sharedQuery(2).byteOffset, win.sharedQuery(1).byteOffset + 8);
    assert.equal(win.sharedQuery(PROC_NULL), win.sharedQuery(1));
    win.free();
  },

  'start may come before post, and test reports the end'(comm, mpi) {
    onEachMemory(comm, mpi, Int32Array, 1, (win) => {
      if (comm.rank === 0) {
        comm.barrier();
        win.local[0] = 10;
        win.post(comm.group.excl([0]));
        while (!win.test());
        assert.equal(win.local[0], 9 + comm.size);
      } else {
        win.start(comm.group.incl([0]));
        comm.barrier();
        win.accumulate(one(), 0);
        win.complete();
      }
    });
  },

  'an observed operation publishes its target, range and epoch'(comm, mpi) {
    const win = Win.allocate(comm, Int32Array, 8);
    const type = Datatype.vector(2, 1, 3, Datatype.INT32);
    win.lock(1, 'shared');
    const events = eventsOf(mpi, () => {
      win.accumulate(one(), 1, 2, Op.MAX);
      win.get(new Int32Array(2), 1, { disp: 4, type });
    });
    assert.deepEqual([win.getEpoch(0), win.getEpoch(1)], [undefined, 'shared']);
    win.unlock(1);
    assert.deepEqual(
      events.filter((e) => e.window === win).map((e) => [e.call, e.target, e.epoch, e.start, e.end, e.bytes, e.op]),
      [
        ['accumulate', 1, 'shared', 8, 12, 4, Op.MAX],
        ['get', 1, 'shared', 16, 32, 8, undefined],
      ],
    );
    win.free();
  },

  'types that outnumber the cache, or outgrow a packet, arrive intact'(comm) {
    const { next } = neighbours(comm);
    const win = Win.create(comm, new Int32Array(20_000));
    const types = Array.from({ length: 100 }, (_, i) => Datatype.indexedBlock(1, [i + 1, 0], Datatype.INT32));
    const backwards = Array.from({ length: 10_000 }, (_, i) => 19_999 - i);
    let doubled = Datatype.indexedBlock(1, backwards, Datatype.INT32);
    // Written out as a tree, this would have 2^40 leaves.
    for (let depth = 0; depth < 40; depth++) doubled = Datatype.struct([1, 0], [0, 0], [doubled, doubled]);
    win.fence();
    for (const type of [...types, ...types]) win.accumulate(Int32Array.of(1, 1), next, { type });
    win.put(Int32Array.from(backwards), next, { type: doubled });
    win.fence();
    const expected = win.local.map((_, i) => (i === 0 ? 200 : i <= 100 ? 2 : i < 10_000 ? 0 : i));
    assert.deepEqual(win.local, expected);
    win.free();
  },

  'a flood of operations with no flush loses none'(comm) {
    const win = Win.create(comm, new Int32Array(1));
    const operand = one();
    win.lockAll();
    for (let i = 0; i < 10_000; i++) win.accumulate(operand, 0);
    win.unlockAll();
    win.free();
    assert.equal(win.local[0], comm.rank === 0 ? 10_000 * comm.size : 0);
  },

  async 'a target that only awaits a timer still serves'(comm) {
    const win = Win.create(comm, new Int32Array(1));
    win.lockAll();
    if (comm.rank !== 0) win.accumulate(one(), 0);
    win.unlockAll();
    while (comm.rank === 0 && win.local[0] < comm.size - 1) await new Promise((resolve) => setTimeout(resolve, 1));
    win.free();
    assert.equal(win.local[0], comm.rank === 0 ? comm.size - 1 : 0);
  },

  'a rank that disposes gives back its locks, and sees the operations of others'(comm) {
    const array = new Int32Array(1);
    const win = Win.create(comm, array);
    win.lock(0);
    win.accumulate(one(), 0);
    if (comm.rank === 0) win.unlock(0);
    if (comm.rank === 0) win.free();
    win[Symbol.dispose]();
    assert.equal(array[0], comm.rank === 0 ? comm.size : 0);
    throwsMpi(() => win.fence(), 'MPI_ERR_WIN');
  },
});
