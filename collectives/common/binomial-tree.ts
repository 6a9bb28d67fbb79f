// A binomial tree whose subtrees are runs of consecutive ranks, whatever the root. Gathers so need no rotation, and
// reductions keep their operands in rank order.
import type { Steps, Team } from '../../core/index.js';
import { rounds } from './cost.js';
import type { Pieces } from './pieces.js';

/** The ranks from `first` up to but not including `end`. Below the root, `first` heads them. */
interface Subtree {
  readonly first: number;
  readonly end: number;
}

/** One rank's place in the tree: its own subtree, and its neighbours. */
export interface TreePlace extends Subtree {
  readonly parent: number | undefined;
  /** From the widest subtree to the narrowest. */
  readonly children: readonly Subtree[];
}

export function binomialTree({ rank, size }: Team, root: number): TreePlace {
  const children: Subtree[] = [];
  const place = { first: 0, end: size, parent: undefined as number | undefined, children };
  let [first, end, head] = [0, size, root];
  for (let span = (1 << rounds(size)) >> 1; span > 0; span >>= 1) {
    const middle = first + span;
    if (middle >= end) continue;
    // The head hands the half that it is not in to that half's first rank.
    const other = head < middle ? { first: middle, end } : { first, end: middle };
    if (rank === head) children.push(other);
    if (rank === other.first) [place.first, place.end, place.parent] = [rank, other.end, head];
    if (rank >= other.first && rank < other.end) head = other.first;
    if (rank < middle) end = middle;
    else first = middle;
  }
  return place;
}

/** Passes the pieces of each subtree down to it. `piece` need cover only this rank's subtree. */
export function* scatterDown(team: Team, tree: TreePlace, piece: Pieces): Steps {
  if (tree.parent !== undefined) {
    team.recv(piece(tree.first, tree.end), tree.parent);
    yield;
  }
  for (const { first, end } of tree.children) team.send(piece(first, end), first);
  yield;
}

/** Passes the pieces of each subtree up from it. This rank's own piece must be in place. */
export function* gatherUp(team: Team, tree: TreePlace, piece: Pieces): Steps {
  for (const { first, end } of tree.children) team.recv(piece(first, end), first);
  yield;
  if (tree.parent !== undefined) team.send(piece(tree.first, tree.end), tree.parent);
  yield;
}
