// What windows must do beyond the conformance suite.
import assert from 'node:assert/strict';
import { Datatype, Op, PROC_NULL, waitAll, Win } from 'tsmpi';
import { neighbours, onEachMemory, quickWindowCases, settled } from '../../testing/cases/windows.js';
import { sameBytes, throwsMpi } from '../support/suite.js';

export { neighbours, onEachMemory, settled };

export const windowCases = {
  ...quickWindowCases,

  'compareAndSwap has one winner'(comm, mpi) {
    for (const [Class, of] of [
      [Int32Array, Number],
      [Uint8Array, Number],
      [Float64Array, Number],
      [BigUint64Array, BigInt],
    ]) {
      onEachMemory(comm, mpi, Class, 3, (win) => {
        const old = new Class(1);
        win.lock(0, 'shared');
        win.compareAndSwap(Class.of(of(comm.rank + 1)), Class.of(of(0)), old, 0, 2);
        win.unlock(0);
        const seen = comm.allgatherValue(Number(old[0]));
        const winner = seen.indexOf(0);
        assert.deepEqual(
          seen,
          seen.map((_, rank) => (rank === winner ? 0 : winner + 1)),
        );
        assert.equal(Number(settled(comm, win)[2]), comm.rank === 0 ? winner + 1 : 0);
      });
    }
  },

  'short and long accumulates from all ranks lose no update'(comm, mpi) {
    for (const [Class, of] of [
      [Float64Array, Number],
      [Float32Array, Number],
      [BigInt64Array, BigInt],
    ]) {
      onEachMemory(comm, mpi, Class, 9001, (win) => {
        const ones = new Class(9001).fill(of(1));
        win.lockAll();
        for (let i = 0; i < 200; i++) win.accumulate(ones.subarray(0, i % 40 === 0 ? 9001 : 2), 0, 0, Op.SUM);
        win.unlockAll();
        const expected = new Class(9001).fill(of(5 * comm.size)).fill(of(200 * comm.size), 0, 2);
        sameBytes(settled(comm, win), comm.rank === 0 ? expected : new Class(9001));
      });
    }
  },

  'the accumulates of one origin take effect in order'(comm, mpi) {
    const { next } = neighbours(comm);
    onEachMemory(comm, mpi, Int32Array, 20_000, (win) => {
      const [before, after] = [new Int32Array(20_000), new Int32Array(1)];
      win.lock(next);
      win.accumulate(new Int32Array(20_000).fill(7), next, 0, Op.REPLACE);
      win.accumulate(Int32Array.of(3), next, 19_999, Op.PROD);
      win.getAccumulate(new Int32Array(20_000).fill(1), before, next, 0, Op.SUM);
      win.fetchAndOp(null, after, next, 19_999, Op.NO_OP);
      win.unlock(next);
      assert.deepEqual([before[0], before[19_999], after[0]], [7, 21, 22]);
    });
  },

  'MAXLOC works on padded pairs, and PROD on complex numbers'(comm, mpi) {
    onEachMemory(comm, mpi, Float64Array, 6, (win) => {
      win.local[4] = 1;
      const pairs = Float64Array.of(comm.rank + 1, 0, 5, 0);
      new Int32Array(pairs.buffer).fill(-1, 3, 4).fill(comm.rank, 2, 3).fill(-comm.rank, 6, 7);
      win.fence();
      win.accumulate({ data: pairs, type: Datatype.FLOAT64_INT32 }, 0, 0, Op.MAXLOC);
      win.accumulate({ data: Float64Array.of(1, 1), type: Datatype.COMPLEX128 }, 0, 4, Op.PROD);
      win.fence();
      if (comm.rank !== 0) return;
      const words = new Int32Array(win.local.slice().buffer);
      assert.deepEqual([win.local[0], words[2], words[3]], [comm.size, comm.size - 1, 0]);
      assert.deepEqual([win.local[2], words[6]], [5, 1 - comm.size]);
      let [re, im] = [1, 0];
      for (let i = 0; i < comm.size; i++) [re, im] = [re - im, re + im];
      assert.deepEqual([win.local[4] + 0, win.local[5] + 0], [re, im]);
    });
  },

  async 'requests complete by waiting and by await'(comm) {
    const { next } = neighbours(comm);
    for (const win of [Win.allocate(comm, Int32Array, 50_000), Win.create(comm, new Int32Array(50_000))]) {
      const [data, back, old] = [new Int32Array(50_000).fill(4), new Int32Array(50_000), new Int32Array(2)];
      win.lockAll();
      win.rput(data, next).wait();
      data.fill(-1);
      win.flush(next);
      waitAll([win.raccumulate(Int32Array.of(1), next), win.rgetAccumulate(Int32Array.of(2, 2), old, next)]);
      assert.deepEqual([...old], [5, 4]);
      win.flushAll();
      await win.rget(back, next);
      assert.deepEqual([back[0], back[1], back[49_999]], [7, 6, 4]);
      assert.ok(win.rget(back, PROC_NULL).test());
      win.unlockAll();
      win.free();
    }
  },

  'a long strided put and get reach the right elements'(comm, mpi) {
    const { next, previous } = neighbours(comm);
    const type = Datatype.vector(6000, 1, 2, Datatype.FLOAT64);
    onEachMemory(comm, mpi, Float64Array, 12_000, (win) => {
      const back = new Float64Array(12_000);
      win.fence();
      win.put(
        new Float64Array(6000).map((_, i) => i + comm.rank),
        next,
        { disp: 1, type },
      );
      win.fence();
      win.get({ data: back, type, count: 1 }, next, { disp: 1, type, count: 1 });
      win.fence();
      assert.ok(win.local.every((value, i) => value === (i % 2 ? (i - 1) / 2 + previous : 0)));
      assert.ok(back.every((value, i) => value === (i % 2 ? 0 : i / 2 + comm.rank)));
    });
  },

  'shared locks are held together, and keep out an exclusive one'(comm, mpi) {
    onEachMemory(comm, mpi, Int32Array, 2, (win) => {
      win.lock(0, 'shared');
      comm.barrier();
      win.unlock(0);
      const pair = new Int32Array(2);
      for (let round = 1; round <= 15; round++) {
        const writes = (round + comm.rank) % 3 === 0;
        win.lock(0, writes ? 'exclusive' : 'shared');
        for (const i of [0, 1]) {
          if (writes) win.put(Int32Array.of(100 * round + comm.rank), 0, i);
          else win.get(pair.subarray(i, i + 1), 0, i);
          win.flush(0);
        }
        win.unlock(0);
        assert.equal(pair[0], pair[1]);
      }
    });
  },

  'a dynamic window reaches what is attached, and nothing else'(comm) {
    const { next, previous } = neighbours(comm);
    const win = Win.createDynamic(comm);
    const [kept, gone] = [new Int32Array(9000), new Int32Array(9000)];
    const addresses = comm.allgatherValue([win.attach(kept), win.attach(gone)]);
    win.detach(gone);
    comm.barrier();
    win.lockAll();
    for (const target of [next, comm.rank]) {
      const [start, stale] = addresses[target];
      for (const data of [new Int32Array(2).fill(9), new Int32Array(9000).fill(9)]) {
        for (const call of ['put', 'get', 'accumulate']) {
          for (const disp of [stale, start + 35_996, 0]) {
            // tsmpi-ignore window-conflict buffer-overlap
            throwsMpi(() => (win[call](data, target, disp), win.flush(target)), 'MPI_ERR_RMA_RANGE', /attached/);
          }
        }
        throwsMpi(() => win.rget(data, target, stale).wait(), 'MPI_ERR_RMA_RANGE');
        assert.ok(data.every((value) => value === 9));
      }
    }
    const [start] = addresses[next];
    const absolute = Datatype.hindexed([1, 1], [start + 8, start + 4], Datatype.INT32);
    win.put(Int32Array.of(comm.rank + 1), next, start);
    win.accumulate(Int32Array.of(5, 6), next, { type: absolute });
    win.unlockAll();
    win.free();
    assert.deepEqual([...kept.filter(Boolean)], [previous + 1, 6, 5]);
    assert.ok(!gone.some(Boolean));
  },

  'waitUntil wakes for an update by any path'(comm, mpi) {
    const { next } = neighbours(comm);
    onEachMemory(comm, mpi, Int32Array, 1, (win) => {
      win.lockAll();
      for (let lap = 1; lap <= 5; lap++) {
        if (comm.rank === 0) win.accumulate(Int32Array.of(1), next);
        win.waitUntil(() => win.local[0] === lap);
        if (comm.rank !== 0) win.put(Int32Array.of(lap), next);
        win.flush(next);
      }
      win.unlockAll();
      assert.equal(win.local[0], 5);
    });
  },

  'a rank that polls its own part sees the puts of others'(comm, mpi) {
    onEachMemory(comm, mpi, Int32Array, 1, (win) => {
      const seen = new Int32Array(1);
      win.lockAll();
      if (comm.rank !== 0) win.accumulate(Int32Array.of(1), 0);
      while (comm.rank === 0 && seen[0] < comm.size - 1) {
        win.fetchAndOp(null, seen, 0, 0, Op.NO_OP);
        win.flush(0);
      }
      win.unlockAll();
      assert.equal(seen[0], comm.rank === 0 ? comm.size - 1 : 0);
    });
  },
};
