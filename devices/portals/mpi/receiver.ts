import type { Arrival, Envelope, Matcher, ReceiveOperation, Region } from '../../../core/index.js';
import { rulesOf, type Entry, type Owner } from '../nic/entry.js';
import { Outgoing, type Incoming } from '../nic/messages.js';
import type { Portal } from '../nic/portal.js';
import { Kind, NO_BYTES, routeOf, TableId } from '../nic/wire.js';
import { isBuffered, isPartial, PortalId, Protocol, PROTOCOL_NAMES, protocolOf, receiveEntry, sizeOf } from './bits.js';
import type { BypassReceiver } from './bypass-receiver.js';
import type { Credits } from './credits.js';
import type { Site } from './site.js';

const sameReceive = (entry: Entry, query: Entry): boolean => entry.note === query.note;

/** Posts receives as match entries, and finishes each protocol once a message has met its receive. */
export class Receiver implements Matcher, Owner {
  readonly rules = rulesOf({});

  constructor(
    private readonly site: Site,
    private readonly credits: Credits | undefined,
    private readonly bypass: BypassReceiver | undefined,
  ) {}

  post(receive: ReceiveOperation): void {
    const portal = this.portalOf(receive);
    const entry = receiveEntry(receive, this, receive);
    const message = portal.search(entry, true);
    if (message !== undefined) return (message.note as Arrival).deliver(receive);
    entry.linkTo(portal.priority);
    this.bypass?.offer(entry, receive);
  }

  withdraw(receive: ReceiveOperation): boolean {
    const { priority } = this.portalOf(receive);
    const { last } = priority;
    const entry = last?.note === receive ? last : priority.find(receiveEntry(receive, this, receive), sameReceive);
    return entry !== undefined && entry.unlink() && this.claim(entry);
  }

  probe(pattern: Envelope, claim: boolean): Arrival | undefined {
    return this.portalOf(pattern).search(receiveEntry(pattern, this, undefined), claim)?.note as Arrival | undefined;
  }

  claim(entry: Entry): boolean {
    return entry.slot < 0 || this.bypass!.retract(entry);
  }

  begin(entry: Entry, message: Incoming): void {
    this.arrived(message, 'expected');
    const target = (entry.note as ReceiveOperation).accept(message.source, message.low, sizeOf(message));
    message.data = target;
    message.accepted = Math.min(message.length, target.bytes);
  }

  end(entry: Entry, message: Incoming): void {
    if (message.handle !== 0) this.site.steps.note('out', 'ack', message.source, message.accepted);
    const whole = !isPartial(protocolOf(message));
    this.conclude(message, entry.note as ReceiveOperation, message.data as Region, whole ? -1 : message.length);
  }

  /** Takes note of an envelope, once it has an entry. */
  arrived(message: Incoming, fate: 'expected' | 'unexpected'): void {
    const { site } = this;
    const { source } = message;
    this.bypass?.noteMatched(source);
    if (!site.context.events.observed) return;
    const protocol = protocolOf(message);
    const synchronous = protocol === Protocol.Short && message.headerLow !== 0;
    site.steps.note('in', synchronous ? 'synchronous' : PROTOCOL_NAMES[protocol], source, sizeOf(message));
    site.steps.note('local', fate, source, sizeOf(message));
  }

  /** Completes a receive, after getting what the sender still has from `missing` on, unless that is -1. */
  conclude(message: Incoming, receive: ReceiveOperation, target: Region, missing: number): void {
    if (isBuffered(protocolOf(message))) this.credits?.release(message.source, message.length);
    if (missing < 0) receive.complete();
    else this.get(message, receive, target, missing);
  }

  private get(message: Incoming, receive: ReceiveOperation, target: Region, missing: number): void {
    const { site } = this;
    const { source } = message;
    const from = Math.min(missing, target.bytes);
    const length = Math.min(sizeOf(message), target.bytes) - from;
    const route = routeOf(Kind.Get, TableId.Mpi, PortalId.Read);
    const get = new Outgoing(source, route, 0, message.headerLow, NO_BYTES, length, {
      answered() {
        site.steps.note('in', 'reply', source, length);
        receive.complete();
      },
    });
    get.offset = from;
    get.into = from === 0 ? target : target.slice(from, length);
    site.steps.note('out', 'get', source, length);
    site.nic.submit(get, true);
  }

  private portalOf({ context }: Envelope): Portal {
    return this.site.table.portal(this.site.receivePortal(context));
  }
}
