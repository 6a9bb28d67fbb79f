import assert from 'node:assert/strict';
import { Datatype, IN_PLACE, Op, PROC_NULL, reduceLocal, ROOT } from 'tsmpi';
import { checkCall } from '../../testing/cases/collective-model.js';
import { range } from '../../testing/cases/helpers.js';
import { collectiveCases, onEach } from '../conformance/collectives.js';
import { suite, throwsMpi } from '../support/suite.js';

/** Five or seven ranks give teams of every size up to that, most of them in another order than the world's. */
function* everySize(comm) {
  for (let first = 1; first < comm.size / 2; first++) {
    yield comm.split(Number(comm.rank < first), (comm.rank * 3) % comm.size);
  }
  yield comm.dup();
}

const ints = (length) => new Int32Array(length);

/** Calls that are refused before they begin, with the class of the error. */
function refusals(comm) {
  const { size, rank } = comm;
  const ones = range(size).fill(1);
  const each = (more) => ({ data: ints(size), counts: ones, ...more });
  const shared = ints(2 * size);
  const overlapping = [0, 4].map((offset) => ({ data: shared, count: 2, offset }));
  return [
    ...[size, -1, 0.5, '0', null, ROOT, PROC_NULL].map((root) => ['ROOT', () => comm.bcast(ints(1), root)]),
    ['ROOT', () => comm.igatherValue(1, size)],
    ['BUFFER', () => comm.bcast([1, 2])],
    ['BUFFER', () => comm.bcastInit(IN_PLACE)],
    ['BUFFER', () => comm.gather(ints(1), null, rank)],
    ['BUFFER', () => comm.gather(IN_PLACE, null, (rank + 1) % size)],
    ['BUFFER', () => comm.scatterv(null, IN_PLACE, (rank + 1) % size)],
    ['BUFFER', () => comm.reduce(IN_PLACE, ints(1), Op.SUM, (rank + 1) % size)],
    ['BUFFER', () => comm.allreduce(ints(1), IN_PLACE)],
    ['BUFFER', () => comm.allreduce(...overlapping)],
    ['BUFFER', () => comm.allgather(ints(2), { data: ints(size), count: 2 })],
    ['BUFFER', () => comm.alltoallv(each(), each({ displs: ones.map(() => size) }))],
    ['BUFFER', () => comm.alltoallv(each(), undefined)],
    ['COUNT', () => comm.allgather(ints(1), ints(size + 1))],
    ['COUNT', () => comm.iallgather(ints(1), ints(2 * size))],
    ['TRUNCATE', () => comm.scatter(ints(2 * size), ints(1), rank)],
    ['TRUNCATE', () => comm.alltoall(ints(2 * size), ints(size))],
    ['TRUNCATE', () => comm.scan(ints(2), ints(1))],
    ['COUNT', () => comm.allgatherv(ints(1), each({ counts: ones.slice(1) }))],
    ['COUNT', () => comm.allgatherv(ints(1), each({ counts: ones.with(1, -1) }))],
    ['ARG', () => comm.allgatherv(ints(1), each({ displs: ones.with(0, 0.5) }))],
    ['TYPE', () => comm.alltoallw(each({ displs: ones, types: [] }), each({ displs: ones, types: [] }))],
    ['COUNT', () => comm.reduceScatter(ints(size + 1), ints(1), ones)],
    ['COUNT', () => comm.reduceScatter(ints(size), ints(1))],
    ['COUNT', () => comm.reduceScatterBlock(ints(size), ints(size))],
    ['TYPE', () => comm.allreduce(ints(1), new Float32Array(1))],
    ['OP', () => comm.allreduce(ints(1), ints(1), 'sum')],
    ['OP', () => comm.allreduceInit(new Float64Array(1), new Float64Array(1), Op.BXOR)],
    ['OP', () => comm.exscan(ints(2), ints(2), Op.MINLOC)],
    ['OP', () => comm.allreduceValue('text')],
    ['OP', () => comm.allreduceValue(2n ** 64n)],
    ['ARG', () => comm.allgatherValue(() => 1)],
    ['COUNT', () => comm.alltoallValue([1])],
    ['COUNT', () => comm.scatterValue(null, rank)],
  ];
}

function codeOf(call) {
  try {
    call();
  } catch (error) {
    return error.code;
  }
}

export default suite({
  ...onEach(everySize, collectiveCases),

  'a call that is refused does not count, so its rank stays in step'(comm, mpi) {
    for (const [turn, [code, call]] of refusals(comm).entries()) {
      if (turn % comm.size === comm.rank) assert.equal(codeOf(call), `MPI_ERR_${code}`, String(call));
      checkCall(comm, mpi, { operation: 'allreduce' });
    }
  },

  'a rank with another count is reported, and no rank is left waiting'(comm, mpi) {
    for (const odd of [1, 3]) {
      const length = comm.rank === 2 ? odd : 2;
      const [one, all] = [() => ints(length), () => ints(length * comm.size)];
      const calls = {
        bcast: [one()],
        gather: [one(), all()],
        scatter: [all(), one()],
        allgather: [one(), all()],
        alltoall: [all(), all()],
        alltoallv: [all(), all()].map((data) => ({ data, counts: range(comm.size).fill(length) })),
        reduce: [one(), one()],
        allreduce: [one(), one()],
        reduceScatterBlock: [all(), one()],
        scan: [one(), one()],
      };
      for (const [name, args] of Object.entries(calls)) {
        for (const call of [() => comm[name](...args), () => comm[`i${name}`](...args).wait()]) {
          const codes = comm.allgatherValue(codeOf(call)).filter(Boolean);
          assert.ok(codes.length > 0, `${name} reported nothing`);
          for (const code of codes) assert.match(code, /^MPI_ERR_(TRUNCATE|COUNT)$/);
        }
      }
    }
    checkCall(comm, mpi, { operation: 'alltoall' });
  },

  'one buffer given twice counts as IN_PLACE'(comm) {
    const { rank, size } = comm;
    const data = Int32Array.from(range(size), (to) => 10 * rank + to);
    comm.alltoall({ data }, data);
    assert.deepEqual(
      [...data],
      range(size).map((from) => 10 * from + rank),
    );
    data.fill(rank);
    comm.allreduce(data, { data, type: Datatype.INT32 }, Op.MAX);
    assert.deepEqual([...data], range(size).fill(size - 1));
  },

  'reductions work on operands that are not aligned'(comm) {
    const bytes = new Uint8Array(20);
    const view = new DataView(bytes.buffer);
    view.setFloat64(3, comm.rank + 0.5, true);
    const at = (offset) => ({ data: bytes, type: Datatype.FLOAT64, count: 1, offset });
    comm.allreduce(at(3), at(11));
    assert.deepEqual([view.getFloat64(3, true), view.getFloat64(11, true)], [comm.rank + 0.5, comm.size ** 2 / 2]);
  },

  'reduceLocal puts its input on the left'() {
    const inout = Int32Array.of(1, -1, 2, -1);
    const subtract = Op.create((left, right) => right.forEach((n, i) => (right[i] = left[i] - n)));
    reduceLocal(Int32Array.of(10, 20), { data: inout, type: Datatype.vector(2, 1, 2, Datatype.INT32) }, subtract);
    assert.deepEqual([...inout], [9, -1, 18, -1]);
    reduceLocal(Int32Array.of(1, 1, 1, 1), inout);
    assert.deepEqual([...inout], [10, 0, 19, 0]);
    throwsMpi(() => reduceLocal(ints(1), inout), 'MPI_ERR_COUNT', /in reduceLocal/);
  },

  'a freed communicator refuses new calls, and finishes those in progress'(comm) {
    const copy = comm.dup();
    const [pending, persistent] = [copy.iallreduceValue(1), copy.barrierInit()];
    copy.free();
    throwsMpi(() => copy.barrier(), 'MPI_ERR_COMM');
    throwsMpi(() => persistent.start(), 'MPI_ERR_COMM');
    assert.equal(pending.wait(), comm.size);
  },
});
