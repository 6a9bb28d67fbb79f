import { MpiError, setting, type LaunchChoices, type Setting, type SettingValues } from '../../../core/index.js';

/** The first four are in the order of their numbers in MPICH_RANK_REORDER_METHOD. */
const ORDERS = ['roundRobin', 'smp', 'folded', 'custom', 'launcher'] as const;
export type Order = (typeof ORDERS)[number];

const orderByName = setting.choice(ORDERS, {
  help: 'How ranks are dealt to nodes. `launcher` keeps the numbers that they were started with.',
  default: 'launcher',
  aliases: ['MPICH_RANK_REORDER_METHOD'],
});

const order: Setting<Order> = {
  ...orderByName,
  expects: `${orderByName.expects}, or 0 to 3 for the first four`,
  parse: (value) => (/^\s*[0-3]\s*$/.test(String(value)) ? ORDERS[Number(value)] : orderByName.parse(value)),
};

export const SETTINGS = {
  order,
  orderFile: setting.text({ help: 'Lists the ranks node by node, for the custom order.', default: 'MPICH_RANK_ORDER' }),
  showOrder: setting.boolean({
    help: 'List the node of every rank at start-up.',
    default: false,
    aliases: ['MPICH_RANK_REORDER_DISPLAY'],
  }),
  bind: setting.boolean({ help: 'Bind each rank to one of the cores that it may use. Needs Linux.', default: false }),
  showCores: setting.boolean({
    help: 'Each rank lists the cores that it may run on at start-up. Needs Linux.',
    default: false,
    aliases: ['MPICH_CPUMASK_DISPLAY'],
  }),
};

export type PlacementSettings = SettingValues<typeof SETTINGS>;

/** The values from flags and variables. Ranks are placed before there is a stack to settle them. */
export function readPlacement({ settings = {} }: LaunchChoices): PlacementSettings {
  const read = (key: string, { aliases, parse, expects, default: usual }: Setting): unknown => {
    const name = `placement.${key}`;
    const own = `TSMPI_PLACEMENT_${key.replace(/[A-Z]/g, '_$&').toUpperCase()}`;
    const variable = [own, ...aliases].find((candidate) => process.env[candidate]);
    const [source, given] = name in settings ? ['--set', settings[name]] : [variable, process.env[variable ?? '']];
    const value = given === undefined ? usual : parse(given);
    if (value !== undefined) return value;
    throw new MpiError('MPI_ERR_ARG', `${source} sets ${name} to ${JSON.stringify(given)}.`, `It takes ${expects}.`);
  };
  const values = Object.entries(SETTINGS).map(([key, declared]) => [key, read(key, declared as Setting)]);
  return Object.fromEntries(values) as PlacementSettings;
}
