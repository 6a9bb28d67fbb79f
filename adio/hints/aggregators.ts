// Which ranks may aggregate, by ROMIO's cb_config_list: `host:count,host:count`, where either may be `*`.
import { libraryHostOf, MpiError, type Communicator } from '../../core/index.js';
import { refuse } from '../errors.js';

interface HostLimit {
  readonly name: string;
  readonly most: number;
}

/** Undefined if the text is no such list. */
export function parseConfigList(text: string): HostLimit[] | undefined {
  const entries = text.split(',').map((entry) => /^(\*|[\w.-]+)(?::(\*|\d+))?$/.exec(entry.trim()));
  if (!entries.every((entry) => entry !== null)) return undefined;
  return entries.map(([, name, most = '1']) => ({ name, most: most === '*' ? Infinity : Number(most) }));
}

/**
 * Collective. The first rank of every node, then the second, and so on; nodes come in the order of the list, whose
 * first entry for a node counts. It publishes `cb_nodes`.
 */
export function chooseAggregators(
  comm: Communicator,
  hints: { cb_config_list: string; cb_nodes: number },
  call: string,
): number[] {
  const { mpi, nodes } = libraryHostOf(comm, call);
  const limits = parseConfigList(hints.cb_config_list)!;
  const hosts = limits.some(({ name }) => name !== '*') ? comm.allgatherValue(mpi.getProcessorName()) : [];
  const chosen = nodes
    .flatMap((ranks) => {
      const entry = limits.findIndex(({ name }) => name === '*' || name === hosts[ranks[0]]);
      return ranks.slice(0, limits[entry]?.most ?? 0).map((rank, turn) => ({ rank, turn, entry }));
    })
    .sort((a, b) => a.turn - b.turn || a.entry - b.entry)
    .slice(0, hints.cb_nodes || undefined);
  if (chosen.length === 0) {
    const problem = `The hint cb_config_list is ${MpiError.show(hints.cb_config_list)}, which picks no rank.`;
    refuse('MPI_ERR_INFO_VALUE', problem, 'Name hosts as getProcessorName does, or give *:1.', call);
  }
  hints.cb_nodes = chosen.length;
  return chosen.map(({ rank }) => rank);
}
