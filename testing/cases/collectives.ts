// Every collective call against a serial answer, on any number of ranks and on intercommunicators.
import assert from 'node:assert/strict';
import type { Mpi } from 'tsmpi';
import type { RankCases } from '../rank-suite.js';
import { checkCall, checkTogether, OPERATIONS, rootsOf, SCANS, sidesOf } from './collective-model.js';
import type { AnyCommunicator, Description } from './collective-model.js';

export const operationsOn = (comm: AnyCommunicator): string[] =>
  OPERATIONS.filter((operation) => !comm.isInter || !SCANS.includes(operation));

/** One description of each operation, with roots and types that vary. */
export function oneOfEach(comm: AnyCommunicator, mpi: Mpi, shared: Partial<Description> = {}): Description[] {
  const roots = rootsOf(comm, mpi);
  return operationsOn(comm).map((operation, i) => ({ operation, root: roots[i % roots.length], seed: i, ...shared }));
}

/** Quick enough for every device and stack. */
export const quickCollectiveCases: RankCases = {
  'every collective gives the serial answer'(comm, mpi) {
    for (const call of oneOfEach(comm, mpi, { ordered: true })) checkCall(comm, mpi, call);
  },

  'nonblocking collectives of long blocks run together'(comm, mpi) {
    checkTogether(comm, mpi, oneOfEach(comm, mpi, { length: 2500 }));
  },

  'collectives carry values of any size'(comm, mpi) {
    const { me, peers } = sidesOf(comm, mpi);
    const valueOf = (from: number, to: number): unknown =>
      from % 2 ? { from, to } : new Map([[to, new Float64Array(from * 3000).fill(to)]]);
    assert.deepEqual(
      comm.allgatherValue(valueOf(me, 1)),
      peers.map((from) => valueOf(from, 1)),
    );
    assert.deepEqual(
      comm.alltoallValue(peers.map((to) => valueOf(me, to))),
      peers.map((from) => valueOf(from, me)),
    );
  },
};
