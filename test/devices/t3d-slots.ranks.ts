// For three ranks, of which the last takes part only in the last case.
import assert from 'node:assert/strict';
import { expectBounded, expectSteps, meet, settle } from '../support/protocol.js';
import { pattern, sameBytes, suite } from '../support/suite.js';

const long = (put, end = ['', '']) => ({
  sender: `out long, in address, ${put}, out completed${end[0]}`,
  receiver: `in long, out address, out clear-send-flag, in completed${end[1]}`,
});

/** Runs a case on ranks 0 and 1, while the third waits without sending. */
const onPair =
  (body) =>
  (comm, mpi, { gate, pairGate }) => {
    const pair = comm.split(comm.rank < 2 ? 0 : 1, comm.rank);
    settle(comm, gate);
    if (comm.rank < 2) body(pair, mpi, { gate: pairGate });
    meet(comm, gate);
    pair.free();
  };

export default suite({
  'a short message travels with its header': onPair((comm, mpi, data) => {
    expectSteps(comm, mpi, data, { bytes: 1024, sender: 'out short', receiver: 'in short, out clear-send-flag' });
    expectSteps(comm, mpi, data, { bytes: 5, sender: 'realign, out short', receiver: 'in short, out clear-send-flag' });
  }),

  'a long one is put where the receiver says': onPair((comm, mpi, data) => {
    expectSteps(comm, mpi, data, { bytes: 1025, ...long('out put, out stage') });
    const acknowledged = long('out put, out stage', [', in acknowledge', ', out acknowledge']);
    expectSteps(comm, mpi, data, { bytes: 1025, mode: 'issend', ...acknowledged });
  }),

  'a put into posted mpi.alloc memory is over while the receiver makes no call': onPair((comm, mpi, { gate }) => {
    const got = mpi.alloc(Uint8Array, 1_000_000);
    const request = comm.rank === 0 ? comm.isend(pattern(got.length), 1) : comm.irecv(got, 0);
    meet(comm, gate);
    if (comm.rank === 1) comm.iprobe(0, 999);
    else request.wait();
    meet(comm, gate);
    if (comm.rank === 1) sameBytes(got, pattern(got.length));
    request.wait();
  }),

  'an unexpected long message is buffered, so its send completes': onPair((comm) => {
    const got = new Uint8Array(20_000);
    if (comm.rank === 0) comm.send(pattern(got.length), 1);
    comm.barrier();
    if (comm.rank === 1) sameBytes((comm.recv(got, 0), got), pattern(got.length));
  }),

  'a second message waits for the send flag': onPair((comm, _, { gate }) => {
    const sends = comm.rank === 0 ? [0, 1].map(() => comm.isend(new Int32Array(1), 1)) : [];
    sends.forEach((send, i) => assert.equal(send.test(), i === 0));
    meet(comm, gate);
    for (let i = 0; i < 2; i++) (sends[i] ?? comm.irecv(new Int32Array(1), 0)).wait();
  }),

  'a sender that runs ahead is stopped at the limit': onPair((comm, _, data) => {
    for (const bytes of [1000, 10_000]) expectBounded(comm, data, bytes, 64 * 1024);
  }),

  'polling resumes past the last sender, whichever that was'(comm, _, { gate }) {
    const word = new Int32Array(1);
    for (const last of [1, 2]) {
      settle(comm, gate);
      if (comm.rank === last) comm.send(word, 0);
      if (comm.rank === 0) comm.recv(word, last);
      meet(comm, gate);
      if (comm.rank > 0) comm.send(word, 0);
      meet(comm, gate);
      if (comm.rank === 0) assert.deepEqual([comm.recv(word).source, comm.recv(word).source], [3 - last, last]);
    }
  },
});
