import assert from 'node:assert/strict';
import { rankSuite } from 'tsmpi/testing';

export default rankSuite({
  'has the data': (comm, _, { words, self }) => assert.equal((self?.self.words ?? words)[0], 7),
});
