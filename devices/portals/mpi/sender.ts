import type { Region, SendOperation } from '../../../core/index.js';
import { Entry, rulesOf, type Owner } from '../nic/entry.js';
import { Outgoing, type Initiator } from '../nic/messages.js';
import { Kind, Outcome, routeOf, TableId } from '../nic/wire.js';
import { highBits, isBuffered, isPartial, PortalId, Protocol, PROTOCOL_NAMES } from './bits.js';
import type { BypassSender } from './bypass-sender.js';
import type { Credits } from './credits.js';
import type { Site } from './site.js';

/** The events that a send may have to wait for. */
export const enum Await {
  Sent = 1,
  Ack = 2,
  /** The receiver's get, or its word that a receive has matched. */
  Match = 4,
}

/** One attempt at a send. */
export class Send implements Initiator {
  awaiting: number = Await.Sent;
  put!: Outgoing;
  /** Its entry on the read portal or the ack portal. */
  entry: Entry | undefined = undefined;

  constructor(
    private readonly sender: Sender,
    readonly operation: SendOperation,
    readonly protocol: Protocol,
  ) {}

  sent(): void {
    this.sender.advance(this, Await.Sent);
  }

  answered(outcome: Outcome, bytes: number): void {
    this.sender.acknowledged(this, outcome, bytes);
  }
}

/** What both devices do to send: choose a protocol, put the message, and wait for the events that complete it. */
export class Sender {
  /** Whether every put waits to be acknowledged. */
  protected readonly acknowledgesAll: boolean = false;
  /** The largest message that is called very short, on a device that has such a protocol. */
  protected veryShortLimit = -1;
  private lastId = 0;
  private readonly reads: Owner;
  private readonly acks: Owner;

  constructor(
    protected readonly site: Site,
    private readonly credits: Credits | undefined,
    protected readonly bypass: BypassSender | undefined,
  ) {
    this.reads = {
      rules: rulesOf({ put: false, get: true, localOffset: false }),
      begin: (_, get) => site.steps.note('in', 'get', get.source, get.length),
      end: (entry, get) => {
        site.steps.note('out', 'reply', get.source, get.accepted);
        this.advance(entry.note as Send, Await.Match);
      },
    };
    this.acks = {
      rules: rulesOf({}),
      end: (entry, put) => {
        site.steps.note('in', 'match-ack', put.source, 0);
        this.advance(entry.note as Send, Await.Match);
      },
    };
  }

  trySend(peer: number, context: number, tag: number, data: Region): boolean {
    const { site, credits, bypass } = this;
    if (bypass !== undefined && bypass.deliver(peer, context, tag, data)) return true;
    const { bytes } = data;
    if (bytes > site.design.shortLimit || this.acknowledgesAll || credits?.spend(peer, bytes) === false) return false;
    const high = highBits(Protocol.Short, context, site.rank);
    if (!site.nic.outbox(peer).putNow(this.routeTo(context), high, tag, data)) {
      credits?.refund(peer, bytes);
      return false;
    }
    bypass?.noteSent(peer, high, tag);
    site.steps.note('out', this.shortName(bytes), peer, bytes);
    return true;
  }

  send(operation: SendOperation): void {
    const { peer, context, tag, data, mode } = operation;
    const done =
      mode === 'synchronous' ? this.bypass?.deliver(peer, context, tag, data) : this.trySend(peer, context, tag, data);
    if (done) return operation.complete();
    this.bypass?.noteSent(peer, highBits(0, context, this.site.rank), tag);
    this.start(operation);
  }

  cancel(operation: SendOperation): boolean {
    const { nic } = this.site;
    const { queue } = nic.outbox(operation.peer);
    let send: Send | undefined;
    for (let left = queue.length; left > 0; left--) {
      const put = queue.shift()!;
      if (put.initiator instanceof Send && put.initiator.operation === operation) send = put.initiator;
      queue.push(put);
    }
    if (send === undefined || !nic.recall(send.put)) return false;
    send.entry?.unlink();
    if (isBuffered(send.protocol)) this.credits?.refund(operation.peer, send.put.length);
    this.bypass?.noteCancelled(operation.peer);
    return true;
  }

  acknowledged(send: Send, outcome: Outcome, bytes: number): void {
    this.site.steps.note('in', 'ack', send.operation.peer, bytes);
    const delivered = outcome === Outcome.Matched && !isPartial(send.protocol);
    this.advance(send, delivered ? Await.Ack | Await.Match : Await.Ack);
  }

  advance(send: Send, events: number): void {
    if (send.awaiting === 0 || (send.awaiting &= ~events) !== 0) return;
    send.entry?.unlink();
    this.site.nic.forget(send.put);
    send.operation.complete();
  }

  private shortName(bytes: number): string {
    return bytes <= this.veryShortLimit ? 'very-short' : 'short';
  }

  protected start(operation: SendOperation): void {
    this.launch(operation, this.protocolFor(operation));
  }

  /** Without credit a message is pulled, so the peer holds only its envelope and a later one can still match. */
  protected protocolFor({ peer, data, mode }: SendOperation): Protocol {
    const { shortLimit, longProtocol, trustsReady } = this.site.design;
    const long = mode === 'ready' && trustsReady ? Protocol.Ready : longProtocol;
    const protocol = data.bytes <= shortLimit ? Protocol.Short : long;
    const unpaid = isBuffered(protocol) && this.credits?.spend(peer, Math.min(data.bytes, shortLimit)) === false;
    return unpaid ? Protocol.Pull : protocol;
  }

  protected launch(operation: SendOperation, protocol: Protocol): Send {
    const { site } = this;
    const { peer, context, tag, data } = operation;
    const send = new Send(this, operation, protocol);
    const length =
      protocol === Protocol.Pull ? 0 : protocol === Protocol.Rendezvous ? site.design.shortLimit : data.bytes;
    const high = highBits(protocol, context, site.rank);
    const put = (send.put = new Outgoing(peer, this.routeTo(context), high, tag, data, length, send));
    const short = protocol === Protocol.Short;
    const synchronous = short && operation.mode === 'synchronous';
    if (synchronous) this.expect(send, PortalId.Ack, this.acks);
    else if (!short && protocol !== Protocol.Ready) this.expect(send, PortalId.Read, this.reads).over(data);
    if (isPartial(protocol)) put.offset = data.bytes;
    if (this.acknowledgesAll || protocol === Protocol.EagerLong) send.awaiting |= Await.Ack;
    const name = synchronous ? 'synchronous' : short ? this.shortName(length) : PROTOCOL_NAMES[protocol];
    site.steps.note('out', name, peer, data.bytes);
    // A synchronous send asks for an ack but does not depend on it: only a posted receive gives one.
    site.nic.submit(put, synchronous || (send.awaiting & Await.Ack) !== 0);
    return send;
  }

  /** Attaches an entry that only this send's receiver can name, and tells it the name in the header data. */
  private expect(send: Send, portal: PortalId, owner: Owner): Entry {
    const id = (this.lastId = (this.lastId % 0x7fffffff) + 1);
    send.put.headerLow = id;
    send.awaiting |= Await.Match;
    send.entry = new Entry(send.operation.peer, 0, id, 0, 0, owner, send);
    return send.entry.linkTo(this.site.table.portal(portal).priority);
  }

  private routeTo(context: number): number {
    return routeOf(Kind.Put, TableId.Mpi, this.site.receivePortal(context));
  }
}
