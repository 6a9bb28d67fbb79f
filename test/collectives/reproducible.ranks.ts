import assert from 'node:assert/strict';
import fc from 'fast-check';
import { Datatype, IN_PLACE, Op } from 'tsmpi';
import { eventsOf, sameBytes, suite, throwsMpi } from '../support/suite.js';
import { exactSum, expected, operandsOf } from './reproducible-oracle.js';

/** Runs the five reductions, at every root, and compares each result with `combine` of the operands. */
function checkAll(comm, vectorOf, op, combine) {
  const { rank, size } = comm;
  const send = vectorOf(rank);
  const upTo = (ranks) => expected(ranks, vectorOf, combine);
  const all = upTo(size);
  const check = (what, wanted, call) => {
    const recv = new send.constructor(wanted?.length ?? send.length);
    call(recv);
    if (wanted) sameBytes(recv, wanted, `the results of ${what}`);
  };
  check('allreduce', all, (recv) => comm.allreduce(send, recv, op));
  for (let root = 0; root < size; root++)
    check('reduce', rank === root ? all : undefined, (recv) => comm.reduce(send, recv, op, root));
  check('scan', upTo(rank + 1), (recv) => comm.scan(send, recv, op));
  check('exscan', rank > 0 ? upTo(rank) : send.map(() => 0), (recv) => comm.exscan(send, recv, op));
  const edge = (piece) => Math.floor(send.length * (piece / size) ** 2);
  const counts = Array.from({ length: size }, (_, piece) => edge(piece + 1) - edge(piece));
  check('reduceScatter', all.subarray(edge(rank), edge(rank + 1)), (recv) =>
    comm.reduceScatter(send, recv, counts, op),
  );
}

const product = (operands) => operands.reduce((a, b) => a * b);

/** Each row holds the operands of one place, for five ranks. */
function checkRows(comm, rows, View) {
  const vectorOf = (rank) => View.from(rows, (row) => row[rank]);
  checkAll(comm, vectorOf, Op.SUM, (operands) => {
    const sum = exactSum(operands, View);
    return Number.isNaN(sum) ? NaN : sum;
  });
}

const { MAX_VALUE, MIN_VALUE } = Number;

export default suite({
  'a sum is the exact sum, rounded once'(comm) {
    for (const View of [Float64Array, Float32Array]) {
      for (const length of [0, 1, 8, 100])
        checkAll(
          comm,
          (rank) => operandsOf(rank, length, View),
          Op.SUM,
          (operands) => exactSum(operands, View),
        );
    }
  },

  'cancellation, overflow, ties, infinities, NaN and -0 come out right'(comm) {
    const rows = [
      [1e300, 1, -1e300, 1e-300, 0],
      [MAX_VALUE, MAX_VALUE, -MAX_VALUE, -MAX_VALUE, MIN_VALUE],
      [-MAX_VALUE, -(2 ** 969), -(2 ** 969), MIN_VALUE, -MIN_VALUE],
      [1, 2 ** -53, MIN_VALUE, -MIN_VALUE, -MIN_VALUE],
      [1 + 2 ** -52, 2 ** -54, 2 ** -54, 0, 0],
      [1, 2 ** -24, 2 ** -100, -(2 ** -100), -(2 ** -140)],
      [2 ** -1022, -MIN_VALUE, 0, 0, 0],
      [Infinity, -MAX_VALUE, -MAX_VALUE, 1, -Infinity],
      [1, NaN, Infinity, 0, 0],
      [-0, -0, -0, 0, -0],
      [-0, -0, -0, -0, -0],
      [-0, -1, 1, -0, -0],
    ];
    for (const View of [Float64Array, Float32Array]) {
      checkRows(comm, [...rows, ...rows], View);
      checkRows(comm, Array(20).fill(rows[10]), View);
      for (const row of rows) checkRows(comm, [row], View);
    }
  },

  'any operands give the exact sum'(comm) {
    const near = fc
      .tuple(fc.integer({ min: -9, max: 9 }), fc.integer({ min: -80, max: 80 }))
      .map(([m, e]) => m * 2 ** e);
    for (const [number, View] of [
      [fc.double(), Float64Array],
      [fc.float(), Float32Array],
      [near, Float64Array],
      [near, Float32Array],
    ]) {
      const row = fc.array(number, { minLength: 5, maxLength: 5 });
      checkRows(comm, fc.sample(row, { seed: 5, numRuns: 200 }), View);
    }
  },

  'a vector of many rounds is summed in place'(comm) {
    const period = 101;
    const vectorOf = (rank) => operandsOf(rank, period).map((x, i) => (i === 0 ? x * 1e-290 : x));
    const repeated = (vector) => Float64Array.from({ length: 3000 * comm.size }, (_, i) => vector[i % period]);
    const wanted = repeated(expected(comm.size, vectorOf, exactSum));
    const [data, scattered] = [0, 1].map(() => repeated(vectorOf(comm.rank)));
    comm.allreduce(IN_PLACE, data);
    sameBytes(data, wanted);
    comm.reduceScatterBlock(IN_PLACE, scattered);
    sameBytes(scattered.subarray(0, 3000), wanted.subarray(3000 * comm.rank, 3000 * (comm.rank + 1)));
  },

  'products and user operators fold in rank order'(comm) {
    checkAll(comm, (rank) => operandsOf(rank, 33), Op.PROD, product);
    const add = Op.create((input, inout) => inout.forEach((x, i) => (inout[i] = input[i] + x)), { commutative: true });
    const fold = (operands) => operands.reduce((a, b) => Math.fround(a + b));
    checkAll(comm, (rank) => operandsOf(rank, 33, Float32Array), add, fold);
  },

  'MAX is as ever, and a tie of MAXLOC between the two zeros goes the same way for every root'(comm) {
    checkAll(
      comm,
      (rank) => operandsOf(rank, 33),
      Op.MAX,
      (operands) => Math.max(...operands),
    );
    const type = Datatype.FLOAT64_FLOAT64;
    const results = Array.from({ length: comm.size }, (_, root) => {
      const data = Float64Array.of(comm.rank % 2 ? 0 : -0, 7, Math.abs(comm.rank - 3) * -1, comm.rank);
      comm.ireduce(comm.rank === root ? IN_PLACE : { data, type }, { data, type }, Op.MAXLOC, root).wait();
      return comm.bcastValue(data, root);
    });
    assert.equal(results[0][3], 3);
    for (const result of results) sameBytes(result, results[0]);
  },

  'every NaN that comes out has the same bits'(comm) {
    const odd = (rank) => new Float64Array(BigUint64Array.of(0xfff8000000000001n + BigInt(rank)).buffer);
    for (const op of [Op.SUM, Op.PROD, Op.MAX, Op.MIN]) {
      const recv = new Float64Array(1);
      comm.allreduce(odd(comm.rank), recv, op);
      assert.equal(new BigUint64Array(recv.buffer)[0], 0x7ff8000000000000n);
    }
  },

  async 'the Value, nonblocking and persistent forms, and derived types, are exact too'(comm) {
    const { rank, size } = comm;
    const valueOf = (r) => [1e100, 1, -1e100, 2 ** -40, 3][r];
    const sumOf = (ranks) => exactSum(Array.from({ length: ranks }, (_, r) => valueOf(r)));
    assert.equal(comm.allreduceValue(valueOf(rank), Op.SUM), sumOf(size));
    assert.equal(comm.reduceValue(valueOf(rank), Op.SUM, 3), rank === 3 ? sumOf(size) : undefined);
    assert.equal(comm.scanValue(valueOf(rank), Op.SUM), sumOf(rank + 1));
    assert.equal(comm.exscanValue(valueOf(rank), Op.SUM), rank > 0 ? sumOf(rank) : undefined);

    const wanted = expected(size, (r) => operandsOf(r, 40), exactSum);
    const [send, recv] = [operandsOf(rank, 40), new Float64Array(40)];
    await comm.iallreduce({ data: send, type: Datatype.COMPLEX128 }, { data: recv, type: Datatype.COMPLEX128 });
    sameBytes(recv, wanted);

    const type = Datatype.vector(20, 1, 2, Datatype.FLOAT64);
    const persistent = comm.allreduceInit(IN_PLACE, { data: recv, type });
    for (const scale of [1, 2 ** 200]) {
      recv.set(send.map((x) => x * scale));
      persistent.start();
      persistent.wait();
      sameBytes(
        recv,
        send.map((x, i) => scale * (i % 2 === 0 ? wanted[i] : x)),
      );
    }
  },

  'integers are reduced as they are'(comm, mpi) {
    const data = new Int32Array(100).fill(comm.rank);
    const events = eventsOf(mpi, () => comm.allreduce(IN_PLACE, data));
    assert.equal(events.filter(({ type }) => type === 'collective').length, 1);
    assert.equal(data[99], 10);
  },

  'an item too large to carry is refused'(comm) {
    const type = Datatype.contiguous(2 ** 24, Datatype.BYTE);
    const call = () =>
      comm.reduceScatter(
        IN_PLACE,
        { data: new Uint8Array(type.size), type },
        [1, 0, 0, 0, 0],
        Op.create(() => {}),
      );
    throwsMpi(call, 'MPI_ERR_NO_MEM', /16777216 bytes on 5 ranks.*collectives\.reproducible/);
  },
});
