// Turns the options of the public interfaces into entries and messages, and what happens to those into events.
import { ANY_SOURCE, type Mpi } from '../../../core/index.js';
import { Entry, rulesOf, type Rules } from '../nic/entry.js';
import type { Pattern } from '../nic/match-list.js';
import { Outgoing, type Incoming } from '../nic/messages.js';
import type { Nic } from '../nic/nic.js';
import type { Portal, Table } from '../nic/portal.js';
import { Kind, kindOf, NO_BYTES, Outcome, portalOf, routeOf, type Bytes, type TableId } from '../nic/wire.js';
import { below, bytesOf, halves, joined, refuse } from './arguments.js';
import { EventQueue, type PortalsEvent } from './event-queue.js';
import type { Address, EntryBasics, Selection } from './options.js';

export const PORTALS = 64;
const LARGEST_QUEUE = 2 ** 24;
const EVENT_TYPES: readonly PortalsEvent['type'][] = ['put', 'get', 'atomic', 'atomic'];

/** The parts of a request that only one of the interfaces has. */
export interface Extras {
  readonly cookie?: number;
  readonly atomic?: number;
  /** Where the reply goes. */
  readonly into?: Bytes;
  /** Hears the event that ends the request: its answer, or `sent` if it awaits none. */
  readonly ended?: (event: PortalsEvent) => void;
}

/** One portal table of a rank, as a program uses it. */
export class Access {
  readonly table: Table;

  constructor(
    readonly mpi: Mpi,
    readonly nic: Nic,
    private readonly id: TableId,
  ) {
    this.table = nic.tables[id];
  }

  eventQueue(capacity: number): EventQueue {
    if (below('eventQueue', 'capacity', capacity, LARGEST_QUEUE + 1) > 0) return new EventQueue(this.mpi, capacity);
    return refuse('eventQueue', 'The capacity is 0.', 'Make room for at least one event.');
  }

  portal(call: string, index: number): Portal {
    return this.table.portal(below(call, 'portal', index, PORTALS));
  }

  source(call: string, source: number = ANY_SOURCE): number {
    return source === ANY_SOURCE ? source : below(call, 'source', source, this.nic.job.size);
  }

  pattern(call: string, { source, matchBits, ignoreBits }: Selection): Pattern {
    const [high, low] = halves(call, 'match bits', matchBits);
    const [ignoreHigh, ignoreLow] = halves(call, 'ignore bits', ignoreBits);
    return { source: this.source(call, source), high, low, ignoreHigh, ignoreLow };
  }

  /** Makes an entry, which is on no list yet. `ended` hears of each operation on it. */
  entry(call: string, options: EntryBasics, more: Partial<Rules>, ended?: (message: Incoming) => void): Entry {
    const { put, get, ack, truncate = false, offset = 'remote', queue, user } = options;
    if (offset !== 'local' && offset !== 'remote') {
      refuse(call, `The entry's offset is ${String(offset)}.`, "Give 'local' or 'remote'.");
    }
    checkQueue(call, queue);
    const { source, high, low, ignoreHigh, ignoreLow } = this.pattern(call, options);
    const rules = rulesOf({ put, get, ack, truncate, localOffset: offset === 'local', ...more });
    const end = (_: Entry, message: Incoming): void => {
      queue?.push(eventOf(EVENT_TYPES[kindOf(message.route)], message));
      ended?.(message);
    };
    return new Entry(source, high, low, ignoreHigh, ignoreLow, { rules, end }, user).over(bytesOf(call, options.data));
  }

  /** Checks a request, and returns what starts it. A get has no data of its own to send. */
  request(call: string, kind: Kind, data: Bytes, address: Address, extras: Extras): () => void {
    if (this.mpi.finalized) refuse(call, 'This rank has finalized.', 'Make the call before finalize.');
    const { target, portal, offset = 0, queue, user } = address;
    const { into = NO_BYTES, ended } = extras;
    checkQueue(call, queue);
    below(call, 'target', target, this.nic.job.size);
    const route = routeOf(kind, this.id, below(call, 'portal', portal, PORTALS), extras.cookie, extras.atomic);
    const length = kind === Kind.Get ? into.bytes : data.bytes;
    const replied = kind === Kind.Get || kind === Kind.FetchAtomic;
    const answered = replied || address.ack === true;

    const report = (type: PortalsEvent['type'], bytes: number, last: boolean, outcome?: Outcome): void => {
      const event: PortalsEvent = {
        type,
        ...(outcome === Outcome.Dropped && { failure: 'dropped' }),
        ...(outcome === Outcome.Disabled && { failure: 'disabled' }),
        ...bitsOf(message),
        peer: target,
        portal,
        requested: length,
        bytes,
        offset,
        user,
      };
      queue?.push(event);
      if (last) ended?.(event);
    };
    const message = new Outgoing(target, route, ...halves(call, 'match bits', address.matchBits), data, length, {
      sent: () => kind !== Kind.Get && report('sent', length, !answered),
      answered: (outcome, bytes) => report(replied ? 'reply' : 'ack', bytes, true, outcome),
    });
    [message.headerHigh, message.headerLow] = halves(call, 'bits of header data', address.headerData);
    message.offset = below(call, 'offset', offset);
    message.into = into;
    return () => this.nic.submit(message, answered);
  }
}

export function checkQueue(call: string, queue: EventQueue | undefined): void {
  if (queue !== undefined && !(queue instanceof EventQueue)) {
    refuse(call, 'The queue is not an event queue.', 'Make one with eventQueue().');
  }
}

function bitsOf(message: Incoming | Outgoing): Pick<PortalsEvent, 'matchBits' | 'headerData'> {
  return { matchBits: joined(message.high, message.low), headerData: joined(message.headerHigh, message.headerLow) };
}

/** The target's event for a request. */
export function eventOf(type: PortalsEvent['type'], message: Incoming): PortalsEvent {
  const { source, route, length, accepted, at, entry } = message;
  const where = { peer: source, portal: portalOf(route), offset: at };
  return { type, ...where, ...bitsOf(message), requested: length, bytes: accepted, user: entry?.note };
}
