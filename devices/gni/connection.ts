import { Fifo, type Memory, type PayloadTarget, type Region, type SendOperation } from '../../core/index.js';
import { Inflow } from '../common/chunks.js';
import { Connection, type Landing } from '../common/connection.js';
import type { Completable } from '../common/intake.js';
import { creditFor } from '../common/flow-control.js';
import { beginFrame, HEADER_BYTES } from '../common/frames.js';
import type { DmaCopy } from './dma-pool.js';
import type { GniEndpoint } from './endpoint.js';
import { Frame, STEP_NAMES } from './frames.js';
import type { Mailbox } from './mailbox.js';

/** The body of an envelope that only announces its message. */
const SIZE_BYTES = 8;

/** The E0, E1 and rendezvous protocols towards one peer. */
export class GniConnection extends Connection {
  private readonly replies = new Fifo<[kind: Frame, id: number, next: Completable | undefined]>();
  /** This rank's E1 messages that the peer has yet to fetch. */
  private readonly copies = new Map<number, DmaCopy>();
  /** The peer's messages that are on their way, and what follows the last byte of a get or the end of a put. */
  private readonly inflows = new Map<number, { inflow: Inflow; put: boolean; arrived: () => void }>();
  private dueCredit = 0;

  constructor(
    private readonly endpoint: GniEndpoint,
    peer: number,
    private readonly mailbox: Mailbox,
  ) {
    super(endpoint, peer);
  }

  override get waiting(): boolean {
    return super.waiting || this.replies.length > 0 || this.dueCredit > 0 || this.mailbox.owesSlots;
  }

  override flush(): boolean {
    const replied = this.writeReplies();
    const started = super.flush();
    return this.writeCredit() || started || replied;
  }

  receive(memory: Memory, at: number, frameBytes: number): void {
    const words = memory.i32;
    const kind = this.mailbox.accept(words[at >> 2]);
    if (kind === undefined) return;
    const context = words[(at >> 2) + 1];
    const tag = words[(at >> 2) + 2];
    const id = words[(at >> 2) + 3];
    const body = at + HEADER_BYTES;
    if (kind === Frame.E0) {
      this.steps.note('in', 'E0', this.peer, frameBytes - HEADER_BYTES);
      this.takeEager(context, tag, id, memory, body, frameBytes - HEADER_BYTES);
    } else if (kind === Frame.Data) this.takeData(id, memory, body, frameBytes - HEADER_BYTES);
    else this.takeControl(kind, context, tag, id, frameBytes > HEADER_BYTES ? memory.f64[body >> 3] : 0);
    if (this.mailbox.owesSlots) this.watch();
  }

  /** Takes a data frame whose data follows it. */
  place(memory: Memory, at: number, bytes: number): PayloadTarget {
    this.mailbox.accept(memory.i32[at >> 2]);
    const id = memory.i32[(at >> 2) + 3];
    const { inflow, put } = this.inflows.get(id)!;
    return inflow.place(bytes, () => put || this.finishInflow(id));
  }

  protected sendOutright(context: number, tag: number, data: Region): boolean {
    // A transaction that may fail needs an operation to complete later.
    if (!this.isEager(data, this.endpoint.e0Limit) || this.endpoint.settings.errorPercent > 0) return false;
    const body = this.begin(Frame.E0, context, tag, 0, data.bytes);
    if (body < 0) return false;
    this.finishE0(body, data);
    return true;
  }

  protected start(send: SendOperation): boolean {
    const { endpoint } = this;
    if (this.isEager(send.data, endpoint.e0Limit)) return this.startE0(send);
    if (this.isEager(send.data, endpoint.e1Limit)) return this.mayCopy(send.data) && this.startE1(send);
    const id = this.announce(Frame.RequestToSend, send);
    if (id !== 0) this.open.set(id, send);
    return id !== 0;
  }

  protected acknowledge(id: number, next: Completable): void {
    this.reply(Frame.Acknowledge, id, next);
  }

  protected returnCredit(credit: number): void {
    this.dueCredit += credit;
    this.writeCredit();
    this.watch();
  }

  private isEager({ bytes }: Region, limit: number): boolean {
    return bytes <= limit && creditFor(bytes) <= this.credit;
  }

  /** One copy for each peer may overdraw the pool, which a peer that makes no call could otherwise keep empty. */
  private mayCopy({ bytes }: Region): boolean {
    return this.copies.size === 0 || this.endpoint.dma.fits(bytes);
  }

  private startE0(send: SendOperation): boolean {
    const id = send.mode === 'synchronous' ? this.newId() : 0;
    const body = this.begin(Frame.E0, send.context, send.tag, id, send.data.bytes);
    if (body < 0) return false;
    this.finishE0(body, send.data);
    if (id === 0) this.mailbox.onSuccess(send);
    else this.open.set(id, send);
    return true;
  }

  private finishE0(body: number, data: Region): void {
    data.pack(0, data.bytes, this.mailbox.memory, body);
    this.credit -= creditFor(data.bytes);
    this.commit(Frame.E0, data.bytes);
  }

  private startE1(send: SendOperation): boolean {
    const { dma, engines, settings } = this.endpoint;
    const synchronous = send.mode === 'synchronous';
    const id = this.announce(synchronous ? Frame.E1Synchronous : Frame.E1, send);
    if (id === 0) return false;
    const copy = dma.copy(send.data);
    this.copies.set(id, copy);
    this.credit -= creditFor(copy.bytes);
    if (synchronous) this.open.set(id, send);
    if (settings.readAhead) engines.post(this.peer, this.mailbox, id, copy, synchronous ? undefined : send);
    else if (!synchronous) this.mailbox.onSuccess(send);
    return true;
  }

  /** Sends an envelope without its data, and returns the message's number, or 0 if there was no room. */
  private announce(kind: Frame, { context, tag, data }: SendOperation): number {
    const id = this.newId();
    const body = this.begin(kind, context, tag, id, SIZE_BYTES);
    if (body < 0) return 0;
    this.mailbox.memory.f64[body >> 3] = data.bytes;
    this.commit(kind, data.bytes);
    return id;
  }

  private takeControl(kind: Frame, context: number, tag: number, id: number, bytes: number): void {
    this.steps.note('in', STEP_NAMES[kind], this.peer, bytes);
    switch (kind) {
      case Frame.E1:
      case Frame.E1Synchronous:
        return this.fetchEager(id, bytes, this.takeEarly(context, tag, kind === Frame.E1 ? 0 : id, bytes));
      case Frame.RequestToSend:
        return this.takeEnvelope(context, tag, bytes, (landing) => this.rendezvous(id, bytes, landing));
      case Frame.Get:
        return this.serveGet(id);
      case Frame.ClearToSend:
        return this.transfer(id, () => this.reply(Frame.PutDone, id, this.untrack(id)));
      case Frame.GetDone:
        return this.finishGet(id);
      case Frame.PutDone:
        return this.finishInflow(id);
      case Frame.Acknowledge:
        return this.untrack(id).complete();
      default:
        this.credit += id;
    }
  }

  private fetchEager(id: number, bytes: number, landing: Landing): void {
    const arrived = (): void => {
      this.reply(Frame.GetDone, id);
      landing.complete();
    };
    this.inflows.set(id, { inflow: new Inflow(landing.target, bytes), put: false, arrived });
    if (!this.endpoint.settings.readAhead) this.reply(Frame.Get, id);
  }

  private rendezvous(id: number, bytes: number, landing: Landing): void {
    if (bytes === 0) return this.reply(Frame.GetDone, id, landing);
    const put = bytes > this.endpoint.settings.getLimit;
    this.endpoint.registrations.forTarget(landing.target, this.peer, (release) => {
      const arrived = (): void => {
        release();
        if (put) landing.complete();
        else this.reply(Frame.GetDone, id, landing);
      };
      this.inflows.set(id, { inflow: new Inflow(landing.target, bytes), put, arrived });
      this.reply(put ? Frame.ClearToSend : Frame.Get, id);
    });
  }

  private serveGet(id: number): void {
    const copy = this.copies.get(id);
    if (copy === undefined) this.transfer(id);
    else this.endpoint.engines.post(this.peer, this.mailbox, id, copy);
  }

  /** Sends the data of a rendezvous message from where it lies. */
  private transfer(id: number, sent?: () => void): void {
    const { data } = this.open.get(id)!;
    this.endpoint.registrations.forSource(data, this.peer, (release) => {
      const complete = (): void => {
        release();
        sent?.();
      };
      this.endpoint.engines.post(this.peer, this.mailbox, id, data, { complete });
    });
  }

  private finishGet(id: number): void {
    const copy = this.copies.get(id);
    if (copy === undefined) return this.untrack(id).complete();
    this.copies.delete(id);
    this.endpoint.dma.release(copy);
  }

  private takeData(id: number, memory: Memory, at: number, bytes: number): void {
    const { inflow, put } = this.inflows.get(id)!;
    if (inflow.take(memory, at, bytes) && !put) this.finishInflow(id);
  }

  private finishInflow(id: number): void {
    const { arrived } = this.inflows.get(id)!;
    this.inflows.delete(id);
    arrived();
  }

  private reply(kind: Frame, id: number, next?: Completable): void {
    this.replies.push([kind, id, next]);
    this.writeReplies();
    this.watch();
  }

  private writeReplies(): boolean {
    const { replies } = this;
    const before = replies.length;
    while (replies.length > 0) {
      const [kind, id, next] = replies.peek()!;
      if (this.begin(kind, 0, 0, id, 0) < 0) break;
      this.commit(kind, 0);
      replies.shift();
      if (next !== undefined) this.mailbox.onSuccess(next);
    }
    return replies.length < before;
  }

  /** Credit never queues behind replies, which may themselves be waiting for slots. */
  private writeCredit(): boolean {
    if (this.dueCredit === 0 && !this.mailbox.owesSlots) return false;
    if (this.begin(Frame.Credit, 0, 0, this.dueCredit, 0) < 0) return false;
    this.dueCredit = 0;
    this.commit(Frame.Credit, 0);
    return true;
  }

  private begin(kind: Frame, context: number, tag: number, id: number, bodyBytes: number): number {
    return this.mailbox.admits(kind) ? beginFrame(this.mailbox, kind, context, tag, id, bodyBytes) : -1;
  }

  private commit(kind: Frame, bytes: number): void {
    this.mailbox.commit();
    this.steps.note('out', STEP_NAMES[kind], this.peer, bytes);
  }
}
