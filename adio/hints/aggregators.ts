import { MpiError } from '../../core/index.js';
import { refuse } from '../errors.js';
import type { Hints } from './table.js';

/** The ranks that may aggregate: the first of every node, then the second, and so on. It publishes `cb_nodes`. */
export function chooseAggregators(nodes: readonly (readonly number[])[], hints: Hints, call: string): number[] {
  const count = /^\*:(\*|[1-9]\d*)$/.exec(hints.cb_config_list.trim())?.[1];
  if (count === undefined) {
    const problem = `The hint cb_config_list is ${MpiError.show(hints.cb_config_list)}.`;
    refuse('MPI_ERR_INFO_VALUE', problem, 'Give *:N for N ranks of each node, or *:* for all.', call);
  }
  const chosen = nodes
    .flatMap((ranks) => ranks.slice(0, count === '*' ? undefined : Number(count)).map((rank, turn) => ({ rank, turn })))
    .sort((a, b) => a.turn - b.turn)
    .slice(0, hints.cb_nodes || undefined);
  hints.cb_nodes = chosen.length;
  return chosen.map(({ rank }) => rank);
}
