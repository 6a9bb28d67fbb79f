// Finds the edges of a distributed graph that touch this rank.
import type { Collective } from '../collectives/collective.js';
import { alltoallValuePlan } from '../collectives/value-plans.js';
import { Arguments, type Integers } from '../datatypes/arguments.js';
import { digest, oneFromEach, ranksIn } from './agreement.js';

export interface LocalEdges {
  readonly sources: readonly number[];
  readonly destinations: readonly number[];
  readonly sourceWeights: readonly number[] | undefined;
  readonly destWeights: readonly number[] | undefined;
}

type Edge = [otherEnd: number, weight: number];

/** What one rank knows of another's edges. */
interface Report {
  readonly incoming: Edge[];
  readonly outgoing: Edge[];
  /** Null from a rank that gave neither edges nor weights, and so has no say. */
  readonly weighted: boolean | null;
}

function refuseSomeWeights(check: Arguments): never {
  return check.fail('Only some of the edges have weights.', 'Give weights for all edges or for none.');
}

export function adjacentEdges(
  team: Collective,
  givenSources: Integers,
  givenDestinations: Integers,
  sourceWeights: Integers | undefined,
  destWeights: Integers | undefined,
  call: string,
): LocalEdges {
  const check = new Arguments(call);
  const sources = ranksIn(check, 'sources', givenSources, team.size);
  const destinations = ranksIn(check, 'destinations', givenDestinations, team.size);
  const weighted = sourceWeights !== undefined || destWeights !== undefined;
  const weigh = (name: string, weights: Integers | undefined, { length }: number[]): number[] | undefined => {
    if (weights !== undefined) return check.integers(name, weights, 0, length);
    if (!weighted) return undefined;
    return length === 0 ? [] : refuseSomeWeights(check);
  };
  const edges = {
    sources,
    destinations,
    sourceWeights: weigh('sourceWeights', sourceWeights, sources),
    destWeights: weigh('destWeights', destWeights, destinations),
  };

  // An edge's digest is added at its start and subtracted at its end, so all cancel if both ends list it.
  const sum = (terms: number[]): number => terms.reduce((all, term) => (all + term) | 0, 0);
  const balance = sum([
    ...destinations.map((to) => digest([team.rank, to])),
    ...sources.map((from) => -digest([from, team.rank])),
  ]);
  if (sum(oneFromEach(team, balance, call)) === 0) return edges;
  const remedy =
    'List each edge among the destinations of its start and the sources of its end, or use createDistGraph.';
  return check.fail('Some edge is listed at only one of its ends.', remedy, 'MPI_ERR_TOPOLOGY');
}

/** Each end of an edge hears of it from the rank that gave it. Edges come in the order of those ranks. */
export function scatteredEdges(
  team: Collective,
  givenSources: Integers,
  givenDegrees: Integers,
  givenDestinations: Integers,
  givenWeights: Integers | undefined,
  call: string,
): LocalEdges {
  const check = new Arguments(call);
  const sources = ranksIn(check, 'sources', givenSources, team.size);
  const degrees = check.integers('degrees', givenDegrees, 0, sources.length);
  const destinations = ranksIn(check, 'destinations', givenDestinations, team.size);
  const total = degrees.reduce((sum, degree) => sum + degree, 0);
  if (total !== destinations.length) {
    check.fail(
      `The degrees add up to ${total}, and there are ${destinations.length} destinations.`,
      'Make the two agree.',
    );
  }
  const weights = givenWeights === undefined ? undefined : check.integers('weights', givenWeights, 0, total);

  const weighted = weights !== undefined || (total > 0 ? false : null);
  const reports = Array.from({ length: team.size }, (): Report => ({ incoming: [], outgoing: [], weighted }));
  const starts = sources.flatMap((from, i) => new Array<number>(degrees[i]).fill(from));
  for (const [i, from] of starts.entries()) {
    reports[from].outgoing.push([destinations[i], weights?.[i] ?? 0]);
    reports[destinations[i]].incoming.push([from, weights?.[i] ?? 0]);
  }

  const heard = team.run(alltoallValuePlan(team, reports, call));
  const says = new Set(heard.map((report) => report.weighted));
  if (says.has(true) && says.has(false)) refuseSomeWeights(check);
  const column = (side: 'incoming' | 'outgoing', field: 0 | 1): number[] =>
    heard.flatMap((report) => report[side].map((edge) => edge[field]));
  return {
    sources: column('incoming', 0),
    destinations: column('outgoing', 0),
    sourceWeights: says.has(true) ? column('incoming', 1) : undefined,
    destWeights: says.has(true) ? column('outgoing', 1) : undefined,
  };
}
