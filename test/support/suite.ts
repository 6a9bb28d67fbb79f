// The rank's side of a multi-rank test file. See describeRanks for the other.
import assert from 'node:assert/strict';
import { mapShared } from './shared-file.js';

/**
 * Makes the default export of a file of cases. Each case is `(comm, mpi, data) => void`, runs on every rank, and gets
 * a communicator of its own.
 */
export function suite(cases) {
  const run = async (mpi, { names, ...shared }) => {
    const { reached, data } = mapShared(shared);
    for (const [index, name] of names.entries()) {
      Atomics.store(reached, mpi.world.rank, index);
      const comm = mpi.world.dup();
      await cases[name](comm, mpi, data);
      comm.free();
    }
  };
  return Object.assign(run, { names: Object.keys(cases) });
}

/** Asserts that a call throws an MpiError of a class, whose message matches. */
export function throwsMpi(call, code, message = /./) {
  assert.throws(call, { name: 'MpiError', code, message });
}

/** Bytes that differ with the seed and do not repeat with any power of two. */
export function pattern(length, seed = 0) {
  const period = Uint8Array.from({ length: 251 }, (_, i) => (i * 7 + seed * 13) % 251);
  return new Uint8Array(Buffer.allocUnsafeSlow(length).fill(period).buffer, 0, length);
}

export function sameBytes(actual, expected, what = 'the bytes') {
  const bytesOf = (array) => Buffer.from(array.buffer, array.byteOffset, array.byteLength);
  assert.ok(bytesOf(actual).equals(bytesOf(expected)), `${what} differ (${expected.byteLength} bytes)`);
}

/** Blocks without making any MPI call. */
export function pause(milliseconds) {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

/** The events that this rank publishes while `body` runs. */
export function eventsOf(mpi, body) {
  const events = [];
  const subscription = mpi.events$.subscribe((event) => events.push(event));
  body();
  subscription.unsubscribe();
  return events;
}
