import { Collective, subgroupTag } from '../collectives/collective.js';
import { UNDEFINED } from '../constants.js';
import { Arguments, type Integers } from '../datatypes/arguments.js';
import type { Intercommunicator } from '../intercommunicators/intercommunicator.js';
import { joinGroups } from '../intercommunicators/joining.js';
import { isTag, refuseTag } from '../messaging/port.js';
import type { CartCommunicator } from '../topologies/cart-communicator.js';
import { adjacentEdges, scatteredEdges, type LocalEdges } from '../topologies/dist-graph.js';
import type { DistGraphCommunicator, GraphCommunicator } from '../topologies/graph-communicators.js';
import { agreedGraph } from '../topologies/graph.js';
import { agreedGrid, checkFlag } from '../topologies/grid.js';
import { BaseCommunicator } from './base.js';
import { splitPlan, type Membership } from './creation.js';
import { checkSubgroup, type Group } from './group.js';
import { copyInfo, type Info } from './info.js';

/**
 * A group of ranks with a space of messages of its own. Calls that make one are collective.
 *
 * Its calls are listed by topic under {@link PointToPoint}, {@link MovementCollectives}, {@link ReductionCollectives},
 * {@link ValueCollectives} and {@link BaseCommunicator}.
 * @group Programs
 */
export class Communicator extends BaseCommunicator {
  /** @internal */
  readonly remake = (membership: Membership): Communicator => new Communicator(this.port.runtime, membership);

  /**
   * Makes one communicator for each colour, ordered by key and then by rank.
   * A rank whose colour is `undefined` joins none, and gets undefined.
   */
  split(color: number, key?: number): Communicator;
  /** A `split` that some ranks may stay out of. The colour `UNDEFINED` does the same. */
  split(color: number | undefined, key?: number): Communicator | undefined;
  split(color: number | undefined = UNDEFINED, key = 0): Communicator | undefined {
    return subset(this.collective, color, key, 'split');
  }

  /** Makes one communicator for each node, as `MPI_Comm_split_type` with `MPI_COMM_TYPE_SHARED` does. */
  splitByNode(key = 0): Communicator {
    const { job } = this.port.runtime;
    return subset(this.collective, job.nodeOf(job.rank), key, 'splitByNode')!;
  }

  /** Makes a communicator of a subgroup; undefined outside it. All ranks call it, with one group or disjoint ones. */
  create(group: Group): Communicator | undefined {
    checkSubgroup(this.group, group, 'create');
    return subset(this.collective, group.rank === UNDEFINED ? UNDEFINED : group.members[0], group.rank, 'create');
  }

  /** Like `create`, but only the group's members need call it. */
  createGroup(group: Group, tag = 0): Communicator | undefined {
    checkSubgroup(this.group, group, 'createGroup');
    if (!isTag(tag)) refuseTag(tag, '', 'createGroup');
    this.port.admit('createGroup');
    if (group.rank === UNDEFINED) return undefined;
    return subset(new Collective(this.collective.port.narrow(group)), 0, 0, 'createGroup', subgroupTag(tag));
  }

  /**
   * Joins this communicator's ranks to those of another, which call it too. The two leaders meet through `peer`, in
   * which the other has the rank `remoteLeader`. Those two arguments and the tag count only on the leader.
   */
  createIntercomm(
    localLeader: number,
    peer: BaseCommunicator | null | undefined,
    remoteLeader: number,
    tag = 0,
  ): Intercommunicator {
    const { runtime } = this.port;
    const membership = joinGroups(this.collective, localLeader, { peer, remoteLeader, tag }, 'createIntercomm');
    return new runtime.classes.Intercommunicator(runtime, membership);
  }

  /**
   * Lays the ranks out on a grid, in row-major order. A dimension wraps around if its entry in `periods` is true.
   * Ranks beyond the grid get undefined. `reorder` only permits new numbers: ranks keep theirs.
   */
  createCart(dims: Integers, periods?: readonly boolean[], reorder = false): CartCommunicator | undefined {
    const { runtime } = this.port;
    checkFlag(new Arguments('createCart'), 'reorder', reorder);
    const grid = agreedGrid(this.collective, dims, periods, 'createCart');
    const membership = firstRanks(this.collective, grid.size, 'createCart');
    return membership && new runtime.classes.CartCommunicator(runtime, membership, grid);
  }

  /**
   * Links the ranks by a graph that all of them give in full. `edges` lists the neighbours of each rank in turn, and
   * those of rank `i` end before `index[i]`. Ranks beyond the graph get undefined.
   * `reorder` only permits new numbers: ranks keep theirs.
   */
  createGraph(index: Integers, edges: Integers, reorder = false): GraphCommunicator | undefined {
    const { runtime } = this.port;
    checkFlag(new Arguments('createGraph'), 'reorder', reorder);
    const graph = agreedGraph(this.collective, index, edges, 'createGraph');
    const membership = firstRanks(this.collective, graph.index.length, 'createGraph');
    return membership && new runtime.classes.GraphCommunicator(runtime, membership, graph);
  }

  /**
   * Links the ranks by a directed graph, of which each gives the edges that end and begin at itself.
   * It takes `info` as its hints. `reorder` only permits new numbers: ranks keep theirs.
   */
  createDistGraphAdjacent(
    sources: Integers,
    destinations: Integers,
    sourceWeights?: Integers,
    destWeights?: Integers,
    info: Info = {},
    reorder = false,
  ): DistGraphCommunicator {
    const call = 'createDistGraphAdjacent';
    return distGraph(this.collective, info, reorder, call, () =>
      adjacentEdges(this.collective, sources, destinations, sourceWeights, destWeights, call),
    );
  }

  /**
   * Links the ranks by a directed graph, of which any rank may give any edges: `sources[i]` leads to the next
   * `degrees[i]` entries of `destinations`. It takes `info` as its hints.
   * `reorder` only permits new numbers: ranks keep theirs.
   */
  createDistGraph(
    sources: Integers,
    degrees: Integers,
    destinations: Integers,
    weights?: Integers,
    info: Info = {},
    reorder = false,
  ): DistGraphCommunicator {
    const call = 'createDistGraph';
    return distGraph(this.collective, info, reorder, call, () =>
      scatteredEdges(this.collective, sources, degrees, destinations, weights, call),
    );
  }
}

function subset(parent: Collective, color: number, key: number, call: string, tag?: number): Communicator | undefined {
  const build = (membership: Membership): Communicator => new Communicator(parent.port.runtime, membership);
  return parent.run(splitPlan(parent, color, key, call, build), tag);
}

function firstRanks(parent: Collective, count: number, call: string): Membership | undefined {
  return parent.run(splitPlan(parent, parent.rank < count ? 0 : UNDEFINED, 0, call, (membership) => membership));
}

function distGraph(
  parent: Collective,
  info: Info,
  reorder: boolean,
  call: string,
  findEdges: () => LocalEdges,
): DistGraphCommunicator {
  const { runtime } = parent.port;
  const hints = copyInfo(info, call);
  checkFlag(new Arguments(call), 'reorder', reorder);
  const edges = findEdges();
  const comm = new runtime.classes.DistGraphCommunicator(runtime, firstRanks(parent, parent.size, call)!, edges);
  comm.setInfo(hints);
  return comm;
}
