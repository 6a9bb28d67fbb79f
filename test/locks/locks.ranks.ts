import assert from 'node:assert/strict';
import fc from 'fast-check';
import { RangeLock, WindowMutex } from 'tsmpi';
import { pause, suite, throwsMpi } from '../support/suite.js';

const ROUNDS = 40;
const WRITER = 1000;

/**
 * Stays a while in cells that all ranks see without MPI, and checks that no rival is there. The pause lets the others
 * run, so a lock that excluded nobody would be caught even on one core.
 */
function occupy(cells, start, end, mode, round) {
  const weight = mode === 'shared' ? 1 : WRITER;
  for (let i = start; i < end; i++) {
    const others = Atomics.add(cells, i, weight);
    assert.ok(others < (mode === 'shared' ? WRITER : 1), `cell ${i} is taken`);
  }
  if (round % 4 === 0) pause(0.2);
  for (let i = start; i < end; i++) Atomics.sub(cells, i, weight);
}

export default suite({
  'the mutex admits one rank at a time'(comm, mpi, { cells }) {
    using mutex = WindowMutex.create(comm);
    for (let round = 0; round < ROUNDS; round++) {
      using _held = mutex.lock();
      occupy(cells, 0, 1, 'exclusive', round);
    }
    comm.barrier();
  },

  'random ranges and modes never overlap a writer'(comm, mpi, { cells }) {
    const cell = fc.nat(cells.length);
    const claims = fc.tuple(cell, cell, fc.constantFrom('shared', 'exclusive'));
    const base = 2 ** 53 - cells.length;
    const lock = RangeLock.create(comm);
    for (const [round, [a, b, mode]] of fc.sample(claims, { seed: comm.rank, numRuns: 2 * ROUNDS }).entries()) {
      const [start, end] = [Math.min(a, b), Math.max(a, b)];
      lock.lock(base + start, base + end, mode);
      occupy(cells, start, end, mode, round);
      lock.unlock();
    }
    lock.free();
  },

  'adjacent, shared and empty ranges are held together'(comm) {
    const { rank } = comm;
    const top = 2 ** 53 - rank;
    using lock = RangeLock.create(comm);
    for (const claim of [[top - 1, top], [0, Infinity, 'shared'], rank === 0 ? [0, 9] : [4, 4]]) {
      using _held = lock.lock(...claim);
      comm.barrier();
    }
  },

  'a waiter makes no access while it waits'(comm, mpi) {
    using lock = RangeLock.create(comm);
    if (comm.rank === 0) lock.lock(0, Infinity);
    comm.barrier();
    if (comm.rank === 0) pause(20);
    else {
      let puts = 0;
      const watching = mpi.events$.subscribe(({ type, call }) => (puts += +(type === 'access' && call === 'put')));
      lock.lock(5, 6);
      watching.unsubscribe();
      assert.equal(puts, 1);
    }
    lock.unlock();
    comm.barrier();
  },

  'wake-ups stay out of the program’s messages'(comm) {
    using mutex = WindowMutex.create(comm);
    const stray = comm.irecv(new Uint8Array(1));
    for (let round = 0; round < 8; round++) {
      using _held = mutex.lock();
      pause(0.2);
    }
    comm.barrier();
    comm.send(Uint8Array.of(1), comm.rank, 7);
    assert.equal(stray.wait().tag, 7);
  },

  'leaving a using block hands the lock on'(comm) {
    using mutex = WindowMutex.create(comm);
    const first = mutex.lock();
    mutex.unlock();
    mutex.lock();
    first[Symbol.dispose]();
    assert.ok(mutex.held);
  },

  'misuse is refused'(comm) {
    throwsMpi(() => RangeLock.create({}), 'MPI_ERR_COMM');
    const lock = RangeLock.create(comm);
    for (const range of [[2, 1], [-1, 1], [0.5, 1], [0, NaN], [0, 2 ** 53 + 2], [0n, 1n], [0]]) {
      throwsMpi(() => lock.lock(...range), 'MPI_ERR_ARG');
    }
    throwsMpi(() => lock.lock(0, 1, 'read'), 'MPI_ERR_LOCKTYPE');
    throwsMpi(() => lock.unlock(), 'MPI_ERR_RMA_SYNC', /does not hold/);
    lock.lock(0, 1);
    throwsMpi(() => lock.lock(1, 2), 'MPI_ERR_RMA_SYNC', /already/);
    throwsMpi(() => lock.free(), 'MPI_ERR_RMA_SYNC');
    lock.unlock();
    lock.free();
    throwsMpi(() => lock.lock(0, 1), 'MPI_ERR_WIN', /lock was freed/);
  },

  // Last, since each rank but one gets the lock only when another finalizes.
  'finalize hands the lock on'(comm) {
    const mutex = WindowMutex.create(comm);
    mutex.lock();
    assert.ok(mutex.held);
  },
});
