// What one rank says of its own wait.
import { ANY_SOURCE } from '../../../core/index.js';
import type { BaseCommunicator, Inspector, PendingOperation, Stall } from '../../../core/index.js';
import type { Checking } from '../common/checking.js';
import type { FindingPlace } from '../common/finding.js';
import { currentCall, findAwait, type SourceLine } from '../common/source-line.js';

/** How many operations, and how many messages, a rank lists. */
const MOST_LISTED = 8;
const LONGEST_NAME = 80;
/** What a message is compared with a receive by. */
const FIELDS = ['comm', 'peer', 'tag'] as const;

/** A {@link PendingOperation} that can leave its rank. */
export interface Wait extends Pick<PendingOperation, 'kind' | 'peer' | 'tag' | 'bytes' | 'call'> {
  readonly comm?: { readonly id: string; readonly name: string };
  /** The ranks that could end the wait. */
  readonly others: readonly number[];
  /** Under `--check`, the call that started the request. */
  readonly origin?: FindingPlace;
}

export interface Testimony {
  /** The blocking call, or `await`. */
  readonly call: string;
  readonly line?: string;
  readonly waits: readonly Wait[];
  readonly unlisted: number;
  /** Messages that have arrived and have no receive, the likeliest to be meant first. */
  readonly messages: readonly Wait[];
}

export class Witness {
  private awaitLine: SourceLine | undefined;

  constructor(
    private readonly inspector: Inspector,
    private readonly checking: Checking | undefined,
  ) {}

  /** Looks for the `await`, which takes a turn of the event loop. */
  prepare(stall: Stall): void {
    this.awaitLine = undefined;
    if (stall.blocked) return;
    for (const { resume } of stall.pending().slice(0, MOST_LISTED)) {
      if (resume !== undefined) findAwait(resume, (line) => (this.awaitLine ??= line));
    }
  }

  testify(stall: Stall): Testimony {
    const pending = stall.pending();
    const listed = pending.slice(0, MOST_LISTED);
    const { name = 'a call', line } = stall.blocked ? currentCall() : { name: 'await', line: this.awaitLine };
    const likeness = (message: PendingOperation): number =>
      Math.max(0, ...listed.map((wait) => FIELDS.filter((field) => wait[field] === message[field]).length));
    const messages = this.inspector.unexpected().sort((a, b) => likeness(b) - likeness(a));
    return {
      call: name,
      line: line?.text,
      waits: name === 'finalize' ? [] : listed.map((operation) => this.portable({ call: name, ...operation })),
      unlisted: pending.length - listed.length,
      messages: messages.slice(0, MOST_LISTED).map((message) => this.portable(message)),
    };
  }

  private portable({ kind, comm, peer, tag, bytes, call, request }: PendingOperation): Wait {
    const anyOf = kind === 'collective' || peer === ANY_SOURCE;
    return {
      ...{ kind, peer, tag, bytes, call },
      comm: comm && { id: this.inspector.identify(comm), name: comm.name.slice(0, LONGEST_NAME) },
      others: anyOf && comm ? this.othersIn(comm, kind) : peer === undefined ? [] : [peer],
      origin: request && this.checking?.originOf(request),
    };
  }

  private othersIn(comm: BaseCommunicator, kind: PendingOperation['kind']): number[] {
    const { local, remote } = this.inspector.ranksOf(comm);
    const members = kind === 'collective' ? [...local, ...(remote ?? [])] : (remote ?? local);
    return members.filter((peer) => peer !== this.inspector.job.rank);
  }
}
