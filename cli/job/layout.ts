// Decides where each rank of a job on this machine runs. Nothing else does.
import { dealRanks, describeOrder, planOrder } from '../../plugins/launchers/placement/order.js';
import { readPlacement } from '../../plugins/launchers/placement/settings.js';
import type { JobPlan } from './plan.js';

export interface Layout {
  /** The node of each rank. */
  nodeOf: number[];
  /** The ranks of each process that the job starts. Without any, the ranks are threads of this one. */
  processes?: number[][];
  /** A number for each rank. Ranks with the same number share memory. */
  groupOf: number[];
}

/** Deals ranks out in blocks; the first nodes get one more when they do not divide evenly. */
function blockOf(rank: number, size: number, nodes: number): number {
  const small = Math.floor(size / nodes);
  const inLarge = (size % nodes) * (small + 1);
  return rank < inLarge ? Math.floor(rank / (small + 1)) : (size % nodes) + Math.floor((rank - inLarge) / small);
}

function placeRanks({ ranks: size, nodes, choices }: JobPlan): number[] {
  const settings = readPlacement(choices);
  const blocks = Array.from({ length: size }, (_, slot) => blockOf(slot, size, nodes));
  const slotOf = dealRanks(planOrder(settings, size), blocks);
  if (settings.showOrder) process.stderr.write(describeOrder(settings.order, slotOf, (slot) => `node ${blocks[slot]}`));
  return slotOf.map((slot) => blocks[slot]);
}

export function layOut(plan: JobPlan): Layout {
  const { nodes, processes, networked } = plan;
  const nodeOf = placeRanks(plan);
  const ranks = [...nodeOf.keys()];
  const groupOf = networked ? nodeOf : ranks.map(() => 0);
  if (processes) return { nodeOf, groupOf, processes: ranks.map((rank) => [rank]) };
  if (!networked) return { nodeOf, groupOf };
  const ranksOf = (node: number): number[] => ranks.filter((rank) => nodeOf[rank] === node);
  return { nodeOf, groupOf, processes: Array.from({ length: nodes }, (_, node) => ranksOf(node)) };
}
