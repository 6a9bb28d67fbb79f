import type { Membership } from '../communicators/creation.js';
import { Arguments } from '../datatypes/arguments.js';
import type { Runtime } from '../runtime.js';
import type { LocalEdges } from './dist-graph.js';
import { isSymmetric, neighborsIn, type Graph } from './graph.js';
import { TopologyCommunicator } from './topology-communicator.js';

/**
 * A communicator with a graph that every rank knows in full. Its neighbour collectives need each edge listed at both ends.
 * @group Programs
 */
export class GraphCommunicator extends TopologyCommunicator {
  /** Where each rank's neighbours end in `edges`. */
  readonly index: readonly number[];
  /** The neighbours of each rank in turn. */
  readonly edges: readonly number[];
  /** @internal */
  override readonly remake = (membership: Membership): GraphCommunicator =>
    new GraphCommunicator(this.port.runtime, membership, this);

  /** @internal */
  constructor(runtime: Runtime, membership: Membership, graph: Graph) {
    const neighbors = neighborsIn(graph, membership.group.rank);
    super(runtime, membership, { sources: neighbors, destinations: neighbors, lopsided: !isSymmetric(graph) });
    this.index = graph.index;
    this.edges = graph.edges;
  }

  /** The neighbours of any rank. */
  getNeighbors(rank: number): number[] {
    return neighborsIn(this, new Arguments('getNeighbors').integer('The rank', rank, 0, this.size - 1, 'MPI_ERR_RANK'));
  }
}

/**
 * A communicator with a directed graph, of which each rank knows only its own edges.
 * @group Programs
 */
export class DistGraphCommunicator extends TopologyCommunicator {
  /** The weight of the edge from each source, if weights were given. */
  readonly sourceWeights: readonly number[] | undefined;
  /** The weight of the edge to each destination, if weights were given. */
  readonly destWeights: readonly number[] | undefined;
  /** @internal */
  override readonly remake = (membership: Membership): DistGraphCommunicator =>
    new DistGraphCommunicator(this.port.runtime, membership, this);

  /** @internal */
  constructor(runtime: Runtime, membership: Membership, edges: LocalEdges) {
    super(runtime, membership, { sources: edges.sources, destinations: edges.destinations });
    this.sourceWeights = Object.freeze(edges.sourceWeights);
    this.destWeights = Object.freeze(edges.destWeights);
  }
}
