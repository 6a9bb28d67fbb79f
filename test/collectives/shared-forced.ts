import { describeRanks } from '../support/ranks.js';

export const [SHORT, POINTERS] = ['shortBuffers', 'pointerExchange'];
const POINTERS_ONLY = ['gather', 'gatherv', 'scatter', 'scatterv', 'allgatherv', 'alltoallv'];

/** Runs shared.ranks.ts with the given algorithm for each operation that has a choice. */
export function describeForced(ranks, bcast, reduce, allreduce, allgather, alltoall) {
  const forced = { bcast, reduce, allreduce, allgather, alltoall };
  const title = `${Object.entries(forced)
    .map((pair) => pair.join('.'))
    .join(', ')} on ${ranks} ranks`;
  const all = { ...forced, ...Object.fromEntries(POINTERS_ONLY.map((operation) => [operation, POINTERS])) };
  const settings = Object.fromEntries(
    Object.entries(all).map(([operation, name]) => [`collectives.${operation}`, name]),
  );
  // The operations that have no choice would be the same in every job, so they are checked along with their alltoall.
  const data = { forced: alltoall === POINTERS ? all : forced };
  return describeRanks(title, new URL('./shared.ranks.ts', import.meta.url), { ranks, settings, data });
}
