import { definePlugin, type Plugin } from '../../../core/index.js';
import { refuseLate } from '../early-settings.js';
import { SETTINGS } from './settings.js';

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
    create: () => ({ start: refuseLate }),
  });
}
