// Gives the bytes of each reduction's result, for comparison between jobs.
import { Op } from 'tsmpi';
import { operandsOf } from './reproducible-oracle.js';

export default function ({ world }, { root, length: whole }) {
  const { rank, size } = world;
  const send = operandsOf(rank, whole);
  const resultOf = (call, length = whole) => {
    const recv = new Float64Array(length);
    call(recv);
    return [...recv];
  };
  return [Op.SUM, Op.PROD].map((op) => ({
    allreduce: resultOf((recv) => world.allreduce(send, recv, op)),
    reduce: world.bcastValue(
      resultOf((recv) => world.reduce(send, recv, op, root)),
      root,
    ),
    reduceScatter: resultOf((recv) => world.reduceScatterBlock(send, recv, op), whole / size),
    scan: resultOf((recv) => world.scan(send, recv, op)),
    exscan: resultOf((recv) => world.exscan(send, recv, op)),
  }));
}
