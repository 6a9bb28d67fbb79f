import assert from 'node:assert/strict';
import { rankSuite } from 'tsmpi/testing';

export default rankSuite({
  passes: (comm, _, data) => assert.deepEqual(comm.allgatherValue(data), ['given', 'given']),
  'fails on rank 1': (comm) => assert.equal(comm.rank, 0, 'not rank 0'),
  'passes after that': (comm) => comm.barrier(),
});
