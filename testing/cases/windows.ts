// What windows must do on every device and stack.
import assert from 'node:assert/strict';
import { Datatype, Op, Win, type Communicator, type Mpi, type TypedArray, type TypedArrayClass } from 'tsmpi';
import type { RankCases } from '../rank-suite.js';
import { pattern, sameBytes } from './helpers.js';

export const neighbours = ({ rank, size }: Communicator): { next: number; previous: number } => ({
  next: (rank + 1) % size,
  previous: (rank + size - 1) % size,
});

/** Runs a body on an allocated window, one over plain arrays, and one that has both kinds of memory. */
export function onEachMemory<T extends TypedArray>(
  comm: Communicator,
  mpi: Mpi,
  Class: TypedArrayClass<T> & (new (length: number) => T),
  length: number,
  body: (win: Win<T>) => void,
): void {
  const makers = [
    () => Win.allocate(comm, Class, length),
    () => Win.create(comm, new Class(length + 1).subarray(1) as T),
    () => Win.create(comm, comm.rank % 2 ? new Class(length) : (mpi.alloc(Class, length + 1).subarray(1) as T)),
  ];
  for (const make of makers) {
    const win = make();
    body(win);
    win.free();
  }
}

/** This rank's part, once all ranks have got here. */
export function settled(comm: Communicator, win: Win): TypedArray {
  comm.barrier();
  win.lock(comm.rank, 'shared');
  const copy = win.local.slice();
  win.unlock(comm.rank);
  comm.barrier();
  return copy;
}

export const quickWindowCases: RankCases = {
  'puts and gets of any size complete at a fence'(comm, mpi) {
    const { next, previous } = neighbours(comm);
    onEachMemory(comm, mpi, Uint8Array, 70_010, (win) => {
      for (const length of [0, 1, 300, 70_001]) {
        const back = new Uint8Array(length);
        win.fence();
        win.put(pattern(length, comm.rank + length), next, 3);
        win.fence();
        win.get(back, next, 3);
        sameBytes(win.local.subarray(3, 3 + length), pattern(length, previous + length));
        win.fence();
        sameBytes(back, pattern(length, comm.rank + length));
      }
      assert.deepEqual([win.local[2], win.local[70_004]], [0, 0]);
    });
  },

  'fetchAndOp hands out each number once'(comm, mpi) {
    onEachMemory(comm, mpi, BigInt64Array, 2, (win) => {
      const drawn = new BigInt64Array(5);
      win.lockAll();
      for (let i = 0; i < drawn.length; i++)
        win.fetchAndOp(BigInt64Array.of(1n), drawn.subarray(i, i + 1), 0, 1, Op.SUM);
      win.unlockAll();
      const all = new BigInt64Array(drawn.length * comm.size);
      comm.allgather(drawn, all);
      assert.deepEqual(
        all.toSorted(),
        all.map((_, i) => BigInt(i)),
      );
    });
  },

  'an exclusive lock makes a get and a put one step'(comm, mpi) {
    onEachMemory(comm, mpi, Float64Array, 1, (win) => {
      const value = new Float64Array(1);
      for (let i = 0; i < 4; i++) {
        win.lock(0, 'exclusive');
        win.get(value, 0);
        win.flush(0);
        win.put(Float64Array.of(value[0] + 1), 0);
        win.unlock(0);
      }
      assert.equal(settled(comm, win)[0], comm.rank === 0 ? 4 * comm.size : 0);
    });
  },

  'accumulate honours both type maps, when neither starts at offset 0'(comm, mpi) {
    const { next, previous } = neighbours(comm);
    const origin = Datatype.indexed([2, 1], [3, 1], Datatype.INT32);
    const target = Datatype.resized(Datatype.hindexed([1], [4], Datatype.INT32), 0, 12);
    onEachMemory(comm, mpi, Int32Array, 10, (win) => {
      win.local.fill(100);
      const data = Int32Array.from([0, 1, 2, 3, 4], (i) => 10 * comm.rank + i);
      win.post(comm.group.incl([previous]));
      win.start(comm.group.incl([next]));
      win.accumulate({ data, type: origin, count: 1 }, next, { disp: 1, type: target, count: 3 }, Op.SUM);
      win.complete();
      win.wait();
      const base = 100 + 10 * previous;
      assert.deepEqual([...win.local], [100, 100, base + 3, 100, 100, base + 4, 100, 100, base + 1, 100]);
    });
  },
};
