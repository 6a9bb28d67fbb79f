import { describeRanks } from '../support/ranks.js';

export const [SHORT, POINTERS] = ['shortBuffers', 'pointerExchange'];
const POINTERS_ONLY = ['gather', 'gatherv', 'scatter', 'scatterv', 'allgatherv', 'alltoallv'];

/** Runs shared.ranks.ts with the given algorithm for each operation that has a choice. */
export function describeForced(ranks, bcast, reduce, allreduce, allgather, alltoall) {
  const forced = { bcast, reduce, allreduce, allgather, alltoall };
  const title = `${Object.entries(forced)
    .map((pair) => pair.join('.'))
    .join(', ')} on ${ranks} ranks`;
  for (const operation of POINTERS_ONLY) forced[operation] = POINTERS;
  const settings = Object.fromEntries(
    Object.entries(forced).map(([operation, name]) => [`collectives.${operation}`, name]),
  );
  return describeRanks(title, new URL('./shared.ranks.ts', import.meta.url), { ranks, settings, data: { forced } });
}
