// Lines up the collective calls of a communicator's ranks: the first of each, the second of each, and so on.
import type { Finding } from '../../common/finding.js';
import { differentArguments } from '../checks/collective-arguments.js';
import { differentBlocks } from '../checks/collective-blocks.js';
import { differentCalls } from '../checks/collective-order.js';
import { differentViews } from '../checks/file-view.js';
import type { CollectiveEntry, Particulars } from '../entries.js';
import type { Moment } from './moment.js';

/** One collective call, as far as its ranks have been heard from. */
export interface Meeting {
  readonly members: readonly number[];
  readonly entries: CollectiveEntry[];
  /** When each rank entered, once the replay has got there. */
  readonly moments: Map<number, Moment>;
  /** What is known once all have entered. */
  joined?: Moment;
  faulty?: boolean;
}

export interface Attendance {
  readonly kind: 'collective';
  readonly entry: CollectiveEntry;
  readonly meeting: Meeting;
}

interface Sequence {
  readonly members: readonly number[];
  /** How many calls each rank has made. */
  readonly made: Map<number, number>;
  readonly open: Map<number, Meeting>;
}

export class Meetings {
  private readonly sequences = new Map<string, Sequence>();
  /** Stands for the meeting at which some arguments were last compared. */
  private readonly lastMet = new WeakMap<Particulars, object>();

  constructor(private readonly report: (finding: Finding | undefined) => void) {}

  attend(entry: CollectiveEntry): Attendance {
    const { comm, members = [], at, size } = entry;
    if (!this.sequences.has(comm)) this.sequences.set(comm, { members, made: new Map(), open: new Map() });
    const sequence = this.sequences.get(comm)!;
    const index = sequence.made.get(at.rank) ?? 0;
    sequence.made.set(at.rank, index + 1);
    const meeting: Meeting = sequence.open.get(index) ?? { members: sequence.members, entries: [], moments: new Map() };
    sequence.open.set(index, meeting);
    const { entries } = meeting;
    const complete = entries.push(entry) === size;
    if (complete) sequence.open.delete(index);
    if (!meeting.faulty) {
      const finding =
        differentCalls(entry, entries[0]) ??
        differentArguments(entry, entries) ??
        differentViews(entry, entries[0]) ??
        (complete && !this.metBefore(entries) ? differentBlocks(entries) : undefined);
      meeting.faulty = finding !== undefined;
      this.report(finding);
    }
    return { kind: 'collective', entry, meeting };
  }

  /** Whether the same arguments of all ranks have met before. */
  private metBefore(entries: readonly CollectiveEntry[]): boolean {
    const first = this.lastMet.get(entries[0].particulars);
    if (first !== undefined && entries.every(({ particulars }) => this.lastMet.get(particulars) === first)) return true;
    const token = {};
    for (const { particulars } of entries) this.lastMet.set(particulars, token);
    return false;
  }

  /** At the end: of each communicator, the first call that some rank never made. */
  *unfinished(): Generator<Meeting> {
    for (const { open } of this.sequences.values()) if (open.size > 0) yield open.get(Math.min(...open.keys()))!;
  }
}
