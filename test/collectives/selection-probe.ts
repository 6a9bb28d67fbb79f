// Makes collective calls, and reports the algorithms that their events name.
import { Op } from 'tsmpi';
import { eventsOf } from '../support/suite.js';

const FIRST = Op.create((input, inout) => inout.set(input));

function argumentsOf({ size }, operation, bytes, op) {
  const [one, other] = [0, 1].map(() => new Uint8Array(bytes));
  const all = () => new Uint8Array(bytes * size);
  const varying = () => ({ data: all(), counts: Array(size).fill(bytes) });
  return {
    barrier: () => [],
    bcast: () => [one],
    gather: () => [one, all()],
    scatterv: () => [varying(), one],
    allgather: () => [one, all()],
    allgatherv: () => [one, varying()],
    alltoall: () => [all(), all()],
    alltoallv: () => [varying(), varying()],
    reduce: () => [one, other, op],
    allreduce: () => [one, other, op],
  }[operation]();
}

/**
 * A call reads like `iallreduce 64 ordered 0,2`: the call, its bytes, `ordered` for an operator that is not
 * commutative, and the ranks that take part. The result maps each call to its algorithms, or to its error.
 */
export default function (mpi, calls) {
  const { world } = mpi;
  const probe = (call) => {
    const [name, bytes = 8, ...rest] = call.split(' ');
    const members = rest.find((word) => word.includes(','))?.split(',');
    const inside = members?.includes(String(world.rank)) ?? true;
    const comm = members ? world.split(Number(inside), 0) : world;
    if (!inside) return undefined;
    const args = argumentsOf(comm, name.replace(/^i/, ''), Number(bytes), rest.includes('ordered') ? FIRST : Op.SUM);
    try {
      const events = eventsOf(mpi, () => comm[name](...args)?.wait());
      return events.flatMap((event) => (event.type === 'collective' ? event.algorithm : [])).join(' ');
    } catch (error) {
      return error.message;
    }
  };
  return Object.fromEntries(calls.map((call) => [call, probe(call)]));
}
