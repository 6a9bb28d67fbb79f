// The ranks' side of the Portals tests. The two ranks are held in step through shared flags, which make no traffic.
import assert from 'node:assert/strict';
import { eventsOf, pattern, pause, sameBytes } from '../support/suite.js';

const BACKGROUND = ['credit'];
let meetings = 0;

/** A barrier that makes no MPI call. */
export function meet(comm, { met }) {
  meetings += comm.size;
  Atomics.add(met, 0, 1);
  while (Atomics.load(met, 0) < meetings) pause(0.2);
}

/** Leaves no message in flight, and keeps making calls until no rank needs them. */
export function settle(comm, { met }) {
  comm.barrier();
  meetings += comm.size;
  Atomics.add(met, 0, 1);
  for (; Atomics.load(met, 0) < meetings; pause(0.2)) comm.iprobe();
  meet(comm, { met });
}

export function stepsOf(mpi, body) {
  return eventsOf(mpi, body)
    .filter(({ type, step }) => type === 'protocol' && !BACKGROUND.includes(step))
    .map(({ direction, step }) => (direction === 'local' ? step : `${direction} ${step}`));
}

/**
 * Sends one message from rank 0 to rank 1, before or after its receive is posted, and checks the data and the steps
 * that each side publishes. They are written as one string, with commas between.
 */
export function expectSteps([comm, mpi, data], { mode = 'isend', bytes, posted }, atSender, atReceiver) {
  const got = new Uint8Array(bytes);
  settle(comm, data);
  const steps = stepsOf(mpi, () => {
    const early = comm.rank === 1 && posted ? comm.irecv(got, 0) : undefined;
    meet(comm, data);
    if (comm.rank === 0) return void comm[mode](pattern(bytes), 1).wait();
    if (!posted) comm.probe(0);
    (early ?? comm.irecv(got, 0)).wait();
    sameBytes(got, pattern(bytes));
  });
  meet(comm, data);
  assert.equal(steps.join(', '), comm.rank === 0 ? atSender : atReceiver, `${mode} of ${bytes} bytes: ${steps}`);
}

/** Checks both orders: `steps` holds the sender's and the receiver's when expected, and then when unexpected. */
export function expectBoth(rank, message, ...steps) {
  expectSteps(rank, { ...message, posted: true }, steps[0], steps[1]);
  expectSteps(rank, { ...message, posted: false }, steps[2], steps[3]);
}

export function expectShort(rank, bytes, name = 'short') {
  expectBoth(rank, { bytes }, `out ${name}`, 'in short, expected', `out ${name}`, 'in short, unexpected, copy');
}

export function expectSynchronous(rank, bytes) {
  expectBoth(
    rank,
    { mode: 'issend', bytes },
    'out synchronous, in ack',
    'in synchronous, expected, out ack',
    'out synchronous, in match-ack',
    'in synchronous, unexpected, copy, out match-ack',
  );
}

export function expectEagerLong(rank, message) {
  expectBoth(
    rank,
    message,
    'out eager-long, in ack',
    'in eager-long, expected, out ack',
    'out eager-long, in ack, in get, out reply',
    'in eager-long, unexpected, out ack, out get, in reply',
  );
}

/** Rank 0 sends numbered messages and then one more, which rank 1 takes first. Returns the steps until then. */
export function flood([comm, mpi, data], count, bytes) {
  settle(comm, data);
  const last = new Uint8Array(0);
  const sends = [];
  const steps = stepsOf(mpi, () => {
    const request = comm.rank === 1 ? comm.irecv(last, 0, 2) : undefined;
    meet(comm, data);
    if (comm.rank === 0) for (let i = 0; i < count; i++) sends.push(comm.isend(pattern(bytes, i), 1, 1));
    (request ?? comm.issend(last, 1, 2)).wait();
  });
  const got = new Uint8Array(bytes);
  for (let i = 0; i < count; i++) {
    if (comm.rank === 0) sends[i].wait();
    else sameBytes((comm.recv(got, 0, 1), got), pattern(bytes, i));
  }
  return steps;
}

export const countOf = (steps, name) => steps.filter((step) => step === name).length;

/** Sends `allowed` unexpected messages and one more, which must be an error that loses nothing. */
export function expectExhaustion([comm, , data], allowed, bytes, message) {
  settle(comm, data);
  for (let i = 0; i <= allowed; i++) {
    if (comm.rank === 0) comm.send(pattern(bytes, i), 1, i);
    else if (i < allowed) comm.probe(0, i);
    else assert.throws(() => comm.probe(0, i), { code: 'MPI_ERR_NO_MEM', message });
    meet(comm, data);
  }
  const got = new Uint8Array(bytes);
  for (let i = 0; comm.rank === 1 && i <= allowed; i++) sameBytes((comm.recv(got, 0), got), pattern(bytes, i));
  meet(comm, data);
}

/** Makes the default export of a file whose cases each take `[comm, mpi, data]`. See `testVariant`. */
export const variants = (cases) => (mpi, data) => cases[data.variant]([mpi.world, mpi, data]);
