import type { CollectiveOperation } from '../contracts/algorithm.js';
import { definePlugin, type Plugin } from '../contracts/plugin.js';
import { setting, type Setting, type SettingOptions, type SettingValues } from '../settings/setting.js';

export const OPERATIONS: readonly CollectiveOperation[] = [
  ...(['barrier', 'bcast', 'gather', 'gatherv', 'scatter', 'scatterv', 'allgather', 'allgatherv'] as const),
  ...(['alltoall', 'alltoallv', 'reduce', 'allreduce', 'reduceScatter', 'scan', 'exscan'] as const),
];

export const AUTOMATIC = 'auto';

const SHARED_ALGORITHMS = new Map([
  ['alltoallw', 'alltoallv'],
  ['reducescatterblock', 'reducescatter'],
]);

/** Reads the name of an operation, in our spelling or the standard's: `reduceScatter` or `MPI_Reduce_scatter`. */
export function operationNamed(name: string): CollectiveOperation | undefined {
  const bare = name.toLowerCase().replace(/^mpi_|_/g, '');
  return OPERATIONS.find((operation) => operation.toLowerCase() === (SHARED_ALGORITHMS.get(bare) ?? bare));
}

/** A setting that names all operations, none, or some. */
function operationList(options: Omit<SettingOptions<never>, 'default'>): Setting<readonly CollectiveOperation[]> {
  const toggle = setting.boolean({ ...options, default: false });
  return {
    ...toggle,
    default: [],
    expects: 'true, false or a list such as allgather,MPI_Alltoall',
    parse(value) {
      const all = toggle.parse(value);
      if (all !== undefined) return all ? OPERATIONS : [];
      const named = (String(value).match(/[^\s,]+/g) ?? []).map(operationNamed);
      return named.includes(undefined) ? undefined : OPERATIONS.filter((operation) => named.includes(operation));
    },
    format: (list) => (list.length === OPERATIONS.length ? 'true' : list.join(',') || 'false'),
  };
}

const settings = {
  tableFile: setting.text({
    help: 'A selection table, such as "tsmpi tune" writes, to consult before those of the stack.',
    default: '',
  }),
  reproducible: setting.boolean({
    help: 'Give reductions the same floating-point bits whatever the algorithm, root or placement.',
    default: false,
  }),
  sync: operationList({ help: 'The operations that begin with a barrier.', aliases: ['MPICH_COLL_SYNC'] }),
  optOff: operationList({
    help: "The operations for which the built-in table leaves out the system's own algorithms, and keeps to MPICH's.",
    aliases: ['MPICH_COLL_OPT_OFF'],
  }),
};

/** The values of the settings that {@link collectivesPlugin} declares. */
export type CollectiveSettings = SettingValues<typeof settings> & Readonly<Record<CollectiveOperation, string>>;

/** Declares the settings that bear on every collective algorithm. */
export function collectivesPlugin(): Plugin {
  const forcing = OPERATIONS.map((operation) => {
    const help = `The algorithm of every ${operation}, or "${AUTOMATIC}" to follow the selection table.`;
    return [operation, setting.text({ help, default: AUTOMATIC })] as const;
  });
  return definePlugin({
    kind: 'service',
    name: 'collectives',
    description: 'Steers the choice of collective algorithms',
    settings: { ...settings, ...Object.fromEntries(forcing) },
    create: (values) => values,
  });
}
