import { definePlugin, MpiError, type CollectiveOperation, type Plugin } from '../core/index.js';
import { DEFAULT } from './tables/default.js';
import { PUMA } from './tables/puma.js';
import { settingsWith, type SelectionTableOptions } from './tables/settings.js';
import { steer } from './tables/steering.js';
import { T3D } from './tables/t3d.js';
import { X1 } from './tables/x1.js';
import { XE6, XT3, XT4 } from './tables/xt.js';

export type { SelectionTableOptions };

const SYSTEMS = { default: DEFAULT, puma: PUMA, xt3: XT3, xt4: XT4, xe6: XE6, t3d: T3D, x1: X1 };

/**
 * The built-in selection table, or that of one of the systems that the papers describe. The plugin is always named
 * `selection`, so one that you add replaces the stack's. It passes over algorithms that the stack lacks.
 * @group Stacks
 */
export function selectionTable({ system: name = 'default', ...options }: SelectionTableOptions = {}): Plugin {
  if (!Object.hasOwn(SYSTEMS, name)) {
    const remedy = `Choose from ${Object.keys(SYSTEMS).join(', ')}.`;
    throw new MpiError('MPI_ERR_ARG', `There is no system "${String(name)}".`, remedy, { call: 'selectionTable' });
  }
  const system = SYSTEMS[name];
  return definePlugin({
    kind: 'selection',
    name: 'selection',
    description: system.description,
    settings: settingsWith(system.defaults),
    options,
    create: (values, container) =>
      steer(system, values, container.resolve<{ optOff: readonly CollectiveOperation[] }>('collectives').optOff),
  });
}
