import { definePlugin, MpiError, type Plugin } from '../../../core/index.js';
import { appliedPlacement } from './cores.js';
import { SETTINGS, type PlacementSettings } from './settings.js';

/** A program's own settings come too late to place its ranks, and must not be ignored in silence. */
function refuseLate(values: PlacementSettings): void {
  const late = Object.entries(appliedPlacement() ?? {}).find(([key, value]) => values[key as 'order'] !== value);
  if (late === undefined) return;
  const problem = `placement.${late[0]} was set in the program, when the ranks had been placed.`;
  throw new MpiError('MPI_ERR_ARG', problem, 'Set it by --set, its variable or launch().', { call: 'init' });
}

/**
 * Declares the settings for rank order and binding to cores, such as `MPICH_RANK_REORDER_METHOD`. The built-in
 * launchers act on them.
 * @group Stacks
 */
export function rankPlacement(): Plugin {
  return definePlugin({
    kind: 'tool',
    name: 'placement',
    description: 'Orders the ranks over the nodes, and binds them to cores',
    settings: SETTINGS,
    create: (values) => ({ start: () => refuseLate(values) }),
  });
}
