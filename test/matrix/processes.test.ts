import { describeConformance } from '../conformance/describe.js';
import { describeRanks } from '../support/ranks.js';

for (const device of ['t3d', 'x1']) {
  await describeConformance(`${device} between processes`, { device, processes: true });
}

const pointers = ['gather', 'gatherv', 'scatter', 'scatterv', 'allgather', 'allgatherv', 'alltoall', 'alltoallv'];
const forced = {
  bcast: 'inPlace',
  reduce: 'slots',
  allreduce: 'slices',
  ...Object.fromEntries(pointers.map((operation) => [operation, 'pointerExchange'])),
};
await describeRanks(
  'collectives in the memory of processes',
  new URL('../collectives/shared.ranks.ts', import.meta.url),
  {
    ranks: 3,
    processes: true,
    settings: Object.fromEntries(Object.entries(forced).map(([operation, name]) => [`collectives.${operation}`, name])),
    data: { forced },
  },
);
