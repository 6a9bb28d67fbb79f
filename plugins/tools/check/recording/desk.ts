import { MpiError, type Inspector, type InterceptedCall, type Request } from '../../../../core/index.js';
import type { FindingPlace } from '../../common/finding.js';
import { lineOfCall, type SourceLine } from '../../common/source-line.js';
import { leftRequest } from '../checks/leftovers.js';
import { Buffers, type CallBuffers } from './buffers.js';
import type { Journal } from './journal.js';

/** Beyond this many, requests that are complete count as never waited for, so that their memory can go. */
const MOST_UNREPORTED = 2 ** 17;

export type Proceed = (args?: readonly unknown[]) => unknown;

/** Returns this for a call that is not its business. */
export const NOT_MINE = Symbol('not mine');

/** Writes the journal's entries for one family of calls. */
export interface Scribe {
  around(call: InterceptedCall, proceed: Proceed): unknown;
  /** At finalize. */
  finish?(): void;
}

/** Writes the entries that end an operation. `blocking` is as in a `DoneEntry`; `request` is one that was reported. */
export type Ending = (blocking: boolean, request?: Request<unknown>) => void;

/** Starts an operation by calling `proceed`, and returns its result with what ends it. */
export type Operation = (proceed: Proceed) => readonly [result: unknown, end: Ending];

interface Open {
  readonly at: FindingPlace;
  readonly end: Ending;
  readonly release: (untilNow: boolean) => void;
  readonly owner: object | undefined;
}

/** Reads a call's arguments, or gives undefined if they are so wrong that the call will say so itself. */
export function tolerantly<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof MpiError || error instanceof TypeError) return undefined;
    throw error;
  }
}

/** What the scribes of one rank share: the journal, the buffers in use, and the requests in progress. */
export class Desk implements Scribe {
  readonly buffers: Buffers;
  private readonly open = new Map<Request<unknown>, Open>();
  private readonly persistent = new WeakMap<object, (proceed: Proceed) => unknown>();
  /** The requests that the rank is blocked on. */
  private awaited = new Set<unknown>();
  /** A batch carries an object once, however many entries have it. */
  private readonly places = new Map<SourceLine | undefined, FindingPlace>();
  private sweepAt = MOST_UNREPORTED;

  constructor(
    readonly inspector: Inspector,
    readonly journal: Journal,
  ) {
    this.buffers = new Buffers(journal);
  }

  placeOf(call: InterceptedCall): FindingPlace {
    const line = lineOfCall(call);
    let place = this.places.get(line);
    if (place?.call !== call.name) {
      this.places.set(line, (place = { rank: this.inspector.job.rank, call: call.name, line: line?.text }));
    }
    return place;
  }

  originOf(request: object): FindingPlace | undefined {
    return this.open.get(request as Request<unknown>)?.at;
  }

  /** The calls that started the requests of a file, which the program has not waited for. */
  openOf(owner: object): FindingPlace[] {
    return [...this.open.values()].filter((open) => open.owner === owner).map(({ at }) => at);
  }

  /** Makes a call in its blocking, nonblocking or persistent form. */
  perform(
    form: 'blocking' | 'nonblocking' | 'persistent',
    { at, buffers, owner }: { at: FindingPlace; buffers: CallBuffers; owner?: object },
    operation: Operation,
    proceed: Proceed,
  ): unknown {
    if (form === 'persistent') {
      const request = proceed() as object;
      this.persistent.set(request, (start) => this.perform('nonblocking', { at, buffers }, operation, start));
      return request;
    }
    const uses = this.buffers.check(buffers, at);
    const [result, end] = operation(proceed);
    if (form === 'blocking') end(true);
    else this.open.set(result as Request<unknown>, { at, end, release: this.buffers.hold(uses), owner });
    if (this.open.size > this.sweepAt) this.sweep();
    return result;
  }

  around({ name, target, args }: InterceptedCall, proceed: Proceed): unknown {
    if (name === 'start' && this.persistent.has(target!)) return this.start(target!, proceed);
    const list = Array.isArray(args[0]) ? (args[0] as object[]) : [];
    if (name === 'startAll' && list.length > 0 && list.every((request) => this.persistent.has(request))) {
      return list.forEach((request) => this.start(request, () => (proceed([[request]]), request)));
    }
    if (name !== 'waitAll' && !(name === 'wait' && this.open.has(target as Request))) return NOT_MINE;
    const outer = this.awaited;
    this.awaited = new Set(name === 'wait' ? [target] : list);
    try {
      return proceed();
    } finally {
      this.awaited = outer;
    }
  }

  reported(over: object): void {
    const request = over as Request<unknown>;
    const open = this.open.get(request);
    if (open === undefined) return;
    this.open.delete(request);
    open.release(true);
    open.end(this.awaited.has(request), request);
  }

  finish(): void {
    for (const request of this.open.keys()) this.abandon(request);
  }

  private start(request: object, proceed: Proceed): unknown {
    // Starting an active request is refused.
    return this.open.has(request as Request) ? proceed() : this.persistent.get(request)!(proceed);
  }

  private sweep(): void {
    for (const request of this.open.keys()) {
      if (this.open.size <= MOST_UNREPORTED / 2) break;
      if (this.inspector.stateOf(request) === 'complete') this.abandon(request);
    }
    this.sweepAt = Math.max(MOST_UNREPORTED, 2 * this.open.size);
  }

  private abandon(request: Request<unknown>): void {
    const { at, end, release } = this.open.get(request)!;
    const active = this.inspector.stateOf(request) === 'active';
    this.open.delete(request);
    this.journal.report(leftRequest(at));
    release(active);
    end(false);
  }
}
