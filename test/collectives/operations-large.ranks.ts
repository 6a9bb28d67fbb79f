import assert from 'node:assert/strict';
import { Datatype, IN_PLACE } from 'tsmpi';
import { pattern, sameBytes, suite } from '../support/suite.js';

const PAGE = 2 ** 20;

export default suite({
  // A type of extent 0 sends one page over and over, and the root never touches its own block. So the memory that is
  // used is that of the other blocks, which lie on both sides of byte 2^31.
  'a gather of more than 2^31 bytes puts each block in its place'(comm) {
    const pages = Math.ceil(2 ** 31 / PAGE / (comm.size - 1)) + 1;
    const type = Datatype.resized(Datatype.contiguous(PAGE, Datatype.BYTE), 0, 0);
    if (comm.rank > 0) return comm.gather({ data: pattern(PAGE, comm.rank), type, count: pages }, null);
    const all = new Float64Array((comm.size * pages * PAGE) / 8);
    comm.gather(IN_PLACE, all);
    const page = (index) => new Uint8Array(all.buffer, index * PAGE, PAGE);
    assert.ok(page(pages - 1).every((byte) => byte === 0));
    for (let from = 1; from < comm.size; from++) {
      for (const index of [0, pages - 1]) sameBytes(page(from * pages + index), pattern(PAGE, from));
    }
  },
});
