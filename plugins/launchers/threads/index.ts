import { writeSync } from 'node:fs';
import { definePlugin, type Plugin } from '../../../core/index.js';
import { joinThreads } from './job.js';
import { currentSeat, issueTickets, type Seat } from './ticket.js';

/** The seat of a program that was started by plain `node`: a job of one rank. */
function loneSeat(): Seat {
  return {
    ticket: issueTickets([0], {})[0],
    abort(code, reason) {
      writeSync(2, `tsmpi: rank 0 aborted: ${reason}\n`);
      process.exit(code || 1);
    },
  };
}

/**
 * The launcher for ranks that are threads of one process, as `tsmpi run` and `launch` start them. A program that was
 * started in no such way becomes a job of one rank.
 * @group Stacks
 */
export function threadLauncher(): Plugin {
  return definePlugin({
    kind: 'launcher',
    name: 'threads',
    description: 'Ranks are threads of one process; under plain node, a single rank',
    create: () => ({
      priority: () => (currentSeat() ? 100 : 1),
      join: () => joinThreads(currentSeat() ?? loneSeat()),
    }),
  });
}
