// MPI may make any standard send wait for its receive. A program that would then deadlock works only by luck of size.
import { ANY_SOURCE } from '../../../../core/index.js';
import type { Finding } from '../../common/finding.js';
import type { Wait } from '../analysis/replay.js';
import type { SendEntry } from '../entries.js';
import { warning } from './verdict.js';

const SEVERAL = -1;

/** The inboxes, each a communicator and a rank, at which the cycle has a receive from any source. */
function wildcardsOf(cycle: readonly Wait[]): string[] {
  return cycle.flatMap(({ operation: { entry } }) =>
    entry.kind === 'recv' && entry.peer === ANY_SOURCE ? [`${entry.comm} ${entry.at.rank}`] : [],
  );
}

export class NeedsBuffering {
  /** The one rank that sends to each inbox, or `SEVERAL`. */
  private readonly senders = new Map<string, number>();
  /** Without buffering, a wildcard might have taken another rank's message. Only the end shows whether there was any. */
  private readonly doubtful = new Map<string, { finding: Finding; inboxes: string[] }>();

  sent({ comm, peer, at }: SendEntry): void {
    const inbox = `${comm} ${peer}`;
    this.senders.set(inbox, (this.senders.get(inbox) ?? at.rank) === at.rank ? at.rank : SEVERAL);
  }

  stuck(cycle: readonly Wait[]): Finding | undefined {
    const first = cycle.findIndex(({ operation }) => operation.kind === 'send' && operation.entry.mode === 'standard');
    if (first < 0 || !cycle.every(({ blocking }) => blocking)) return undefined;
    const places = [...cycle.slice(first), ...cycle.slice(0, first)].map(({ operation }) => operation.entry.at);
    const ranks = [...places, places[0]].map(({ rank }) => `rank ${rank}`).join(' -> ');
    const problem = `The program works only because a send is buffered. With a longer message it would deadlock: ${ranks}.`;
    const finding = warning(
      'needs-buffering',
      places,
      problem,
      'Post the receive first, or use sendrecv, isend or bsend.',
    );
    const inboxes = wildcardsOf(cycle);
    if (inboxes.length === 0) return finding;
    this.doubtful.set(JSON.stringify(places), { finding, inboxes });
    return undefined;
  }

  atEnd(): Finding[] {
    return [...this.doubtful.values()]
      .filter(({ inboxes }) => inboxes.every((inbox) => this.senders.get(inbox) !== SEVERAL))
      .map(({ finding }) => finding);
  }
}
