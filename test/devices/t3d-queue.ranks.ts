import assert from 'node:assert/strict';
import { waitAll } from 'tsmpi';
import { expectBounded, expectSteps, meet, settle } from '../support/protocol.js';
import { pattern, sameBytes, suite } from '../support/suite.js';

const BUFFERED = { sender: 'buffer, out RTA, in acknowledge', receiver: 'in RTA, in get, out acknowledge' };
const rat = (put) => ({
  sender: `out RAT, in address, ${put}, out completed`,
  receiver: 'in RAT, out address, in completed',
});

export default suite({
  'up to 24 bytes go by T, or by TA if synchronous'(comm, mpi, data) {
    expectSteps(comm, mpi, data, { bytes: 24, sender: 'out T', receiver: 'in T' });
    const acknowledged = { sender: 'out TA, in acknowledge', receiver: 'in TA, out acknowledge' };
    expectSteps(comm, mpi, data, { bytes: 24, mode: 'issend', ...acknowledged });
  },

  'a longer standard message is buffered and goes by RTA, up to MPI_BUFFER_MAX'(comm, mpi, data) {
    for (const bytes of [28, 4096]) expectSteps(comm, mpi, data, { bytes, ...BUFFERED });
    expectSteps(comm, mpi, data, { bytes: 4100, ...rat('out put, out stage') });
  },

  'a synchronous one goes by RTA up to 512 bytes, and then by RAT'(comm, mpi, data) {
    const staged = { ...BUFFERED, sender: 'out RTA, out stage, in acknowledge' };
    for (const bytes of [28, 512]) expectSteps(comm, mpi, data, { bytes, mode: 'issend', ...staged });
    expectSteps(comm, mpi, data, { bytes: 516, mode: 'issend', ...rat('out put, out stage') });
  },

  'mpi.alloc memory is read and written in place'(comm, mpi, data) {
    const shared = (bytes) => mpi.alloc(Uint8Array, bytes);
    const direct = { ...BUFFERED, sender: 'out RTA, in acknowledge' };
    expectSteps(comm, mpi, data, { bytes: 512, mode: 'issend', from: shared, ...direct });
    expectSteps(comm, mpi, data, { bytes: 100_000, into: shared, ...rat('out put') });
  },

  'misaligned bytes pass through an aligned buffer'(comm, mpi, data) {
    const shared = (bytes) => mpi.alloc(Uint8Array, bytes);
    const odd = (bytes) => mpi.alloc(Uint8Array, bytes + 1).subarray(1);
    expectSteps(comm, mpi, data, { bytes: 23, sender: 'realign, out T', receiver: 'in T' });
    expectSteps(comm, mpi, data, { bytes: 25, ...BUFFERED, receiver: 'in RTA, in get, realign, out acknowledge' });
    expectSteps(comm, mpi, data, { bytes: 100_000, from: odd, into: shared, ...rat('out put, realign') });
    expectSteps(comm, mpi, data, { bytes: 100_000, into: odd, ...rat('out put, out stage') });
  },

  'buffers stop at MPI_BUFFER_TOTAL, and are reused in whatever order they are freed'(comm, _, { gate }) {
    for (const [bytes, order] of [
      [2048, [5, 1, 3, 2, 8, 0, 7, 4, 6]],
      [4096, [4, 3, 2, 1, 0]],
    ]) {
      settle(comm, gate);
      const sends = comm.rank === 0 ? order.map((_, tag) => comm.isend(pattern(bytes, tag), 1, tag)) : [];
      sends.forEach((send, tag) => assert.equal(send.test(), tag < order.length - 1));
      meet(comm, gate);
      const got = new Uint8Array(bytes);
      for (const tag of comm.rank === 1 ? order : []) sameBytes((comm.recv(got, 0, tag), got), pattern(bytes, tag));
      waitAll(sends);
    }
  },

  'a buffered message is fetched while its sender makes no call'(comm, _, { gate }) {
    const got = new Uint8Array(4000);
    if (comm.rank === 0) comm.send(pattern(4000), 1);
    else sameBytes((comm.recv(got, 0), got), pattern(4000));
    meet(comm, gate);
  },

  'a sender that runs ahead is stopped at the limit'(comm, _, data) {
    expectBounded(comm, data, 24, 16 * 1024);
  },
});
