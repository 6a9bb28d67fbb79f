// Splits a team for the two-level algorithms: a group for each node, and a team of the groups' leaders.
import type { Team } from '../../core/index.js';
import { Subteam } from './subteam.js';

type Groups = Team['nodes'];

interface Layout {
  readonly groups: Groups;
  readonly groupOf: readonly number[];
  /** Each rank's position when the groups are listed one after another. */
  readonly positionOf: readonly number[];
  /** The position at which each group begins, and last the number of ranks. */
  readonly starts: readonly number[];
  /** Whether every rank's position is the rank itself. */
  readonly inOrder: boolean;
}

interface Levels {
  readonly layout: Layout;
  /** This rank's group. */
  readonly local: Team;
  /** The leader's rank in `local`. */
  readonly leader: number;
  /** The leaders, if this rank is one. */
  readonly leaders: Team | undefined;
  /** The root's rank in `leaders`. */
  readonly top: number;
}

// A communicator keeps its `nodes`, so its layouts are worked out once.
const byNode = new WeakMap<Groups, Layout>();
const byRun = new WeakMap<Groups, Layout>();

function layOut(groups: Groups, size: number): Layout {
  const groupOf = new Array<number>(size);
  const positionOf = new Array<number>(size);
  const starts = [0];
  groups.forEach((ranks, group) => {
    ranks.forEach((rank, index) => {
      groupOf[rank] = group;
      positionOf[rank] = starts[group] + index;
    });
    starts.push(starts[group] + ranks.length);
  });
  return { groups, groupOf, positionOf, starts, inOrder: positionOf.every((position, rank) => position === rank) };
}

function runsOf(team: Team): Groups {
  const runs: number[][] = [];
  for (let rank = 0; rank < team.size; rank++) {
    if (rank === 0 || team.nodeOf(rank) !== team.nodeOf(rank - 1)) runs.push([]);
    runs[runs.length - 1].push(rank);
  }
  return runs;
}

/**
 * The root leads its group, and the lowest rank any other. If the order of operands matters, a group is a run of
 * consecutive ranks on a node, and not the whole node.
 */
export function levelsOf(team: Team, root = 0, ordered = false): Levels {
  const { rank, nodes } = team;
  const cache = ordered ? byRun : byNode;
  if (!cache.has(nodes)) cache.set(nodes, layOut(ordered ? runsOf(team) : nodes, team.size));
  const layout = cache.get(nodes)!;
  const { groups, groupOf, positionOf, starts } = layout;
  const [group, top] = [groupOf[rank], groupOf[root]];
  const leaderOf = (index: number): number => (index === top ? root : groups[index][0]);
  const members = groups[group];
  return {
    layout,
    local: new Subteam(team, positionOf[rank] - starts[group], members.length, (index) => members[index]),
    leader: positionOf[leaderOf(group)] - starts[group],
    leaders: leaderOf(group) === rank ? new Subteam(team, group, groups.length, leaderOf) : undefined,
    top,
  };
}
