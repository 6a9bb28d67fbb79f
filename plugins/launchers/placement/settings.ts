import { setting, type LaunchChoices, type Setting, type SettingValues } from '../../../core/index.js';
import { readEarly } from '../early-settings.js';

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

export const readPlacement = (choices: LaunchChoices): PlacementSettings => readEarly('placement', SETTINGS, choices);
