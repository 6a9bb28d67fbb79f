import type { Collective } from '../collectives/collective.js';
import { Arguments, type Integers } from '../datatypes/arguments.js';
import { agree, ranksIn } from './agreement.js';

/** A graph that every rank holds in full. */
export interface Graph {
  readonly index: readonly number[];
  readonly edges: readonly number[];
}

export function neighborsIn({ index, edges }: Graph, rank: number): number[] {
  return edges.slice(index[rank - 1] ?? 0, index[rank]);
}

/** Whether any two ranks list each other equally often. */
export function isSymmetric(graph: Graph): boolean {
  const nodes = graph.index.length;
  const surplus = new Map<number, number>();
  for (let from = 0; from < nodes; from++) {
    for (const to of neighborsIn(graph, from)) {
      const pair = Math.min(from, to) * nodes + Math.max(from, to);
      surplus.set(pair, (surplus.get(pair) ?? 0) + Math.sign(to - from));
    }
  }
  return [...surplus.values()].every((count) => count === 0);
}

export function agreedGraph(team: Collective, givenIndex: Integers, givenEdges: Integers, call: string): Graph {
  const check = new Arguments(call);
  const index = check.integers('index', givenIndex, 0);
  if (index.length > team.size) {
    const problem = `The graph has ${index.length} nodes, and the communicator ${team.size} ranks.`;
    check.fail(problem, 'Give one entry of index for each rank, or fewer.', 'MPI_ERR_TOPOLOGY');
  }
  const edges = ranksIn(check, 'edges', givenEdges, index.length);
  if (index.some((end, i) => end < index[i - 1]) || (index.at(-1) ?? 0) !== edges.length) {
    const remedy = 'Make index[i] the number of neighbours that ranks 0 to i have in all.';
    check.fail(`index does not rise to ${edges.length}, the number of edges.`, remedy, 'MPI_ERR_TOPOLOGY');
  }
  agree(team, [index.length, ...index, ...edges], 'graphs', call);
  return { index: Object.freeze(index), edges: Object.freeze(edges) };
}
