/**
 * The Portals 3 interface, in software, for programs that use it directly.
 * @group Programs
 * @module
 */
import type { Mpi } from '../../core/index.js';
import { Access, checkQueue, PORTALS } from '../portals/api/access.js';
import { below, bytesOf, type Descriptor } from '../portals/api/arguments.js';
import type { EventQueue } from '../portals/api/event-queue.js';
import type { Address, EntryBasics, MatchEntry } from '../portals/api/options.js';
import { UNLIMITED } from '../portals/nic/entry.js';
import { COOKIES, Kind, NO_BYTES, TableId } from '../portals/nic/wire.js';
import { nicOf } from '../portals/running.js';

export type { Descriptor } from '../portals/api/arguments.js';
export type { EventQueue, PortalsEvent } from '../portals/api/event-queue.js';
export type { Address, EntryBasics, MatchEntry, Selection } from '../portals/api/options.js';

/** A match entry and its memory descriptor. */
export interface EntryOptions extends EntryBasics {
  /** How many operations it takes before it becomes inactive. Without it, any number. */
  readonly threshold?: number;
  /** It becomes inactive once its local offset is past this. */
  readonly highWater?: number;
  /** The longest message that it takes. */
  readonly maxSize?: number;
  /**
   * Whether it leaves the match list on becoming inactive.
   * @default true
   */
  readonly unlink?: boolean;
  /**
   * Puts it behind the mark, where it comes after all other entries, even later ones.
   * @default false
   */
  readonly behindMark?: boolean;
}

/** A put or a get. */
export interface RequestOptions extends Address {
  /**
   * The entry of the target's access control list that admits the request.
   * @default 0
   */
  readonly cookie?: number;
}

/** One rank's Portals 3 interface: a table of 64 portals, apart from the one that MPI uses. */
export class NetworkInterface {
  /** @internal */
  constructor(private readonly access: Access) {}

  /** How many requests this rank has discarded, because access was denied or no entry took them. */
  get dropped(): number {
    return this.access.table.dropped;
  }

  /** Makes a queue for up to `capacity` events. */
  eventQueue(capacity = 1024): EventQueue {
    return this.access.eventQueue(capacity);
  }

  /** Adds an entry to the end of a portal's match list, before the mark unless it says otherwise. */
  attach(portal: number, options: EntryOptions): MatchEntry {
    const call = 'attach';
    const { priority, overflow } = this.access.portal(call, portal);
    const limit = (name: 'threshold' | 'highWater' | 'maxSize'): number | undefined =>
      options[name] === undefined ? undefined : below(call, name, options[name]);
    const rules = { highWater: limit('highWater'), maxSize: limit('maxSize'), unlink: options.unlink };
    const entry = this.access.entry(call, options, rules);
    entry.threshold = limit('threshold') ?? UNLIMITED;
    entry.linkTo(options.behindMark ? overflow : priority);
    return { unlink: () => entry.unlink() };
  }

  /**
   * The atomic search-and-post: attaches an entry only if `unexpected` has no unread event, and no message is still
   * arriving behind the mark. Otherwise it returns undefined, and the caller reads the queue and tries again.
   */
  post(portal: number, options: EntryOptions, unexpected: EventQueue): MatchEntry | undefined {
    checkQueue('post', unexpected ?? null);
    const arriving = this.access.nic.isArriving(this.access.portal('post', portal).overflow);
    return unexpected.length > 0 || arriving ? undefined : this.attach(portal, options);
  }

  /** Sets an entry of the access control list, from 0 to 15. At first, entry 0 admits all and the others nobody. */
  allow(cookie: number, source: number, portal?: number): void {
    const call = 'allow';
    this.access.table.access[below(call, 'cookie', cookie, COOKIES)] = {
      source: this.access.source(call, source),
      portal: portal === undefined ? undefined : below(call, 'portal', portal, PORTALS),
    };
  }

  /** Starts writing to a target. The memory may be reused after the `sent` event. */
  put(data: Descriptor, options: RequestOptions): void {
    this.access.request('put', Kind.Put, bytesOf('put', data), options, { cookie: cookieOf('put', options) })();
  }

  /** Starts reading from a target. The memory is filled by the time of the `reply` event. */
  get(data: Descriptor, options: RequestOptions): void {
    const extras = { cookie: cookieOf('get', options), into: bytesOf('get', data) };
    this.access.request('get', Kind.Get, NO_BYTES, options, extras)();
  }
}

function cookieOf(call: string, { cookie = 0 }: RequestOptions): number {
  return below(call, 'cookie', cookie, COOKIES);
}

/** Gives this rank's interface, which reaches every rank. The job must be using the `portals3` device. */
export function open(mpi: Mpi): NetworkInterface {
  return new NetworkInterface(new Access(mpi, nicOf('portals3'), TableId.Matching));
}
