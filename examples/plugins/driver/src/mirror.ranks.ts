import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { MpiFile } from 'tsmpi';
import { rankSuite } from 'tsmpi/testing';

export default rankSuite<string>({
  'the mirror holds what the ranks wrote, cut to size'(comm, _, path) {
    const file = MpiFile.open(comm, `mirror:${path}`, { access: 'write', create: true });
    file.writeAtAll(2 * comm.rank, Uint8Array.of(comm.rank, 9));
    file.setSize(5);
    file.close();
    assert.deepEqual([...readFileSync(`${path}.mirror`)], [0, 9, 1, 9, 2]);
  },
});
