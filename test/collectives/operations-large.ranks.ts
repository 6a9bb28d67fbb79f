import { Datatype, IN_PLACE } from 'tsmpi';
import { pattern, sameBytes, suite } from '../support/suite.js';

const PAGE = 100_003;
const TRAILER = 1001;

export default suite({
  // A block is one page over and over, and then a trailer, which arrives in its place only if all before it did.
  // So the only large memory is that of the tree's inner node, which holds two blocks and sends them as one message.
  "a gather is right when an inner node's total passes 2^31 bytes"(comm) {
    const { BYTE } = Datatype;
    const pages = Datatype.hvector(Math.ceil(2 ** 30 / PAGE), PAGE, 0, BYTE);
    const type = Datatype.struct([1, TRAILER], [0, PAGE], [pages, BYTE]);
    const blockOf = (rank) => pattern(PAGE + TRAILER, rank);
    if (comm.rank > 0) return comm.gather({ data: blockOf(comm.rank), type }, null);
    const all = new Uint8Array(comm.size * type.extent);
    comm.gather(IN_PLACE, { data: all, type, count: 1 });
    for (let from = 1; from < comm.size; from++) {
      sameBytes(all.subarray(from * type.extent, (from + 1) * type.extent), blockOf(from));
    }
  },
});
