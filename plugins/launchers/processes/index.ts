import { definePlugin, type Plugin } from '../../../core/index.js';
import { currentSeat } from '../threads/ticket.js';
import { joinProcesses } from './job.js';

/**
 * The launcher for a job of several processes on this machine, as `tsmpi run` and `launch` start for `processes` or
 * for a network fabric. It needs Linux.
 * @group Stacks
 */
export function processLauncher(): Plugin {
  return definePlugin({
    kind: 'launcher',
    name: 'processes',
    description: 'Ranks are in several processes of this machine',
    create: () => ({
      priority: () => (currentSeat()?.ticket.spread ? 110 : 0),
      join: () => joinProcesses(currentSeat()!),
    }),
  });
}
