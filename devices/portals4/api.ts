/**
 * The Portals 4 interface, in software, for programs that use it directly.
 * @group Programs
 * @module
 */
import type { Mpi, TypedArray } from '../../core/index.js';
import { Access, checkQueue, eventOf, type Extras } from '../portals/api/access.js';
import { below, bytesOf, refuse, type Descriptor } from '../portals/api/arguments.js';
import type { EventQueue, PortalsEvent } from '../portals/api/event-queue.js';
import type { MatchEntry, Selection } from '../portals/api/options.js';
import { UNLIMITED } from '../portals/nic/entry.js';
import type { Incoming } from '../portals/nic/messages.js';
import { Kind, NO_BYTES, TableId, type Bytes } from '../portals/nic/wire.js';
import { nicOf } from '../portals/running.js';
import { encodeAtomic } from './atomics.js';
import { checkCounter, Counter } from './counter.js';
import type { AtomicOptions, EntryOptions, RequestOptions } from './options.js';

export type { Descriptor } from '../portals/api/arguments.js';
export type { EventQueue, PortalsEvent } from '../portals/api/event-queue.js';
export type { Address, EntryBasics, MatchEntry, Selection } from '../portals/api/options.js';
export type { Counter, Trigger } from './counter.js';
export type { AtomicOptions, EntryOptions, RequestOptions } from './options.js';

/** How many unexpected headers a portal keeps. */
const HEADER_LIMIT = 65_536;
/** The note of a message in an overflow list whose event has been given. Until then, it may hold what comes next. */
const ENDED = Symbol();

/** One rank's Portals 4 interface: a table of 64 portals, apart from the one that MPI uses. */
export class NetworkInterface {
  /** @internal */
  constructor(
    private readonly access: Access,
    private readonly matching: boolean,
  ) {}

  /** How many requests this rank has discarded, because no entry took them or their portal was disabled. */
  get dropped(): number {
    return this.access.table.dropped;
  }

  /** Makes a queue for up to `capacity` events. */
  eventQueue(capacity = 1024): EventQueue {
    return this.access.eventQueue(capacity);
  }

  /** Makes a counting event. */
  counter(): Counter {
    return new Counter(this.access.mpi, this.access.nic);
  }

  /**
   * Appends an entry to a list. One for the priority list first takes the unexpected headers that it matches, with an
   * `overflow` event for each; if it is for one use and finds one, it is never linked.
   */
  append(portal: number, options: EntryOptions): MatchEntry {
    const call = 'append';
    const { list = 'priority', useOnce, minFree, counter, countBytes, queue } = options;
    if (list !== 'priority' && list !== 'overflow') {
      refuse(call, `The list is ${String(list)}.`, "Give 'priority' or 'overflow'.");
    }
    checkCounter(call, counter);
    const lists = this.access.portal(call, portal);
    lists.headerLimit = HEADER_LIMIT;
    const count = (message: Incoming): void => counter?.count(countBytes ? message.accepted : 1, 0);
    const highWater =
      minFree === undefined ? undefined : bytesOf(call, options.data).bytes - below(call, 'minFree', minFree);
    const entry = this.access.entry(call, this.selecting(options), { highWater }, (message) => {
      count(message);
      (message.note as (() => void) | undefined)?.();
      message.note = ENDED;
    });
    entry.threshold = useOnce ? 1 : UNLIMITED;

    while (list === 'priority' && entry.threshold !== 0) {
      const message = lists.search(entry, true);
      if (message === undefined) break;
      const report = (): void => {
        queue?.push(eventOf('overflow', message));
        count(message);
      };
      if (message.note === ENDED) report();
      else message.note = report;
      if (useOnce) entry.threshold = 0;
    }
    if (entry.threshold !== 0) entry.linkTo(lists[list]);
    return { unlink: () => entry.unlink() };
  }

  /** Describes the earliest unexpected header that fits, and leaves it. Its data may still be arriving. */
  search(portal: number, selection: Selection = {}): PortalsEvent | undefined {
    const pattern = this.access.pattern('search', this.selecting(selection));
    const message = this.access.portal('search', portal).search(pattern, false);
    return message && eventOf('overflow', message);
  }

  /** Turns flow control on: a request that finds no room disables the portal, with an event in `queue`. */
  flowControl(portal: number, queue: EventQueue): void {
    checkQueue('flowControl', queue ?? null);
    this.access.portal('flowControl', portal).refused = (message, first) => {
      if (first) queue.push(eventOf('disabled', message));
    };
  }

  /** Has a portal take requests again. */
  enable(portal: number): void {
    this.access.portal('enable', portal).enabled = true;
  }

  /** Has a portal refuse all requests. */
  disable(portal: number): void {
    this.access.portal('disable', portal).enabled = false;
  }

  /** Starts writing to a target. The memory may be reused after the `sent` event. */
  put(data: Descriptor, options: RequestOptions): void {
    this.start('put', Kind.Put, bytesOf('put', data), options, {});
  }

  /** Starts reading from a target. The memory is filled by the time of the `reply` event. */
  get(data: Descriptor, options: RequestOptions): void {
    this.start('get', Kind.Get, NO_BYTES, options, { into: bytesOf('get', data) });
  }

  /** Starts combining up to 4,096 bytes of elements into a target's, atomically. */
  atomic(values: TypedArray, options: AtomicOptions): void {
    const call = 'atomic';
    const { atomic, headerData } = encodeAtomic(call, values, options);
    this.start(call, Kind.Atomic, bytesOf(call, values), { ...options, headerData }, { atomic });
  }

  /** Like `atomic`, and the target's earlier elements come back in `result`. Its entry must allow both put and get. */
  fetchAtomic(values: TypedArray, result: Descriptor, options: AtomicOptions): void {
    const call = 'fetchAtomic';
    const { atomic, headerData } = encodeAtomic(call, values, options);
    const into = bytesOf(call, result);
    if (into.bytes < values.byteLength) {
      refuse(call, `The result holds ${into.bytes} bytes.`, `Make room for ${values.byteLength}.`);
    }
    this.start(call, Kind.FetchAtomic, bytesOf(call, values), { ...options, headerData }, { atomic, into });
  }

  private start(call: string, kind: Kind, data: Bytes, options: RequestOptions, extras: Extras): void {
    const { counter, trigger } = options;
    checkCounter(call, counter);
    const ended = ({ failure }: PortalsEvent): void => (failure ? counter?.count(0, 1) : counter?.count(1, 0));
    Counter.run(call, trigger, this.access.request(call, kind, data, options, { ...extras, ended }));
  }

  /** On a non-matching interface, everything fits. */
  private selecting<T extends Selection>(selection: T): T {
    return this.matching ? selection : { ...selection, source: undefined, matchBits: 0n, ignoreBits: -1n };
  }
}

/**
 * Gives one of this rank's two interfaces, which reach every rank. The job must be using the `portals4` device.
 * On the non-matching one, a request goes to the first entry that has room, whatever its source and bits.
 */
export function open(mpi: Mpi, kind: 'matching' | 'non-matching' = 'matching'): NetworkInterface {
  if (kind !== 'matching' && kind !== 'non-matching') {
    refuse('open', `The kind of interface is ${String(kind)}.`, "Give 'matching' or 'non-matching'.");
  }
  const matching = kind === 'matching';
  const access = new Access(mpi, nicOf('portals4'), matching ? TableId.Matching : TableId.NonMatching);
  return new NetworkInterface(access, matching);
}
