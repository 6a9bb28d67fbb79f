import { PeerBuffers, Fifo, type DeviceContext, type Link, type Region, type SendOperation } from '../../core/index.js';
import { chunkFor } from '../common/chunks.js';
import { creditFor } from '../common/flow-control.js';
import { beginFrame, HEADER_BYTES, nextId } from '../common/frames.js';
import { Steps } from '../common/steps.js';
import { Frame, STEP_NAMES } from './frames.js';
import type { SmpSettings } from './settings.js';

/** Everything that goes to one peer. What does not fit in the link waits here, in order. */
export class Outbox {
  /** Whether the device has this outbox on its list of those with something waiting. */
  listed = false;
  private readonly replies = new Fifo<[kind: Frame, id: number]>();
  private readonly envelopes = new Fifo<SendOperation>();
  private readonly cleared = new Fifo<SendOperation>();
  /** How much of the oldest cleared message has gone. */
  private streamed = 0;
  private readonly unanswered = new Map<number, SendOperation>();
  private lastId = 0;
  private readonly buffers: PeerBuffers;
  private readonly steps: Steps;
  private readonly eagerLimit: number;
  private readonly chunkLimit: number;

  constructor(
    private readonly context: DeviceContext,
    private readonly settings: SmpSettings,
    private readonly peer: number,
    private readonly link: Link,
    private credit: number,
  ) {
    this.buffers = new PeerBuffers(context.job.memory, 'smp', peer);
    this.steps = new Steps(context.events, 'smp');
    this.eagerLimit = Math.min(settings.eagerLimit, link.maxFrame - HEADER_BYTES);
    this.chunkLimit = Math.min(settings.chunkSize, link.maxFrame - HEADER_BYTES);
  }

  get waiting(): boolean {
    return this.replies.length + this.envelopes.length + this.cleared.length > 0;
  }

  trySend(context: number, tag: number, data: Region): boolean {
    return this.envelopes.length === 0 && this.fitsEagerly(data) && this.writeEager(context, tag, 0, data);
  }

  send(send: SendOperation): void {
    if (this.envelopes.length > 0) this.flush();
    if (this.envelopes.length > 0 || !this.writeEnvelope(send)) this.envelopes.push(send);
  }

  cancel(send: SendOperation): boolean {
    return this.envelopes.remove(send);
  }

  reply(kind: Frame, id: number): void {
    if (this.replies.length > 0 || !this.writeReply(kind, id)) this.replies.push([kind, id]);
  }

  /** Acts on a reply from the peer. */
  answered(kind: Frame, id: number): void {
    if (kind === Frame.Credit) return void (this.credit += id);
    const send = this.unanswered.get(id)!;
    this.unanswered.delete(id);
    if (kind === Frame.Acknowledge || send.data.bytes === 0) send.complete();
    else this.cleared.push(send);
  }

  /** Writes what now fits, but only one chunk, so that chunks coming the other way get their turn. */
  flush(): boolean {
    const { replies, envelopes } = this;
    const before = replies.length + envelopes.length;
    while (replies.length > 0 && this.writeReply(...replies.peek()!)) replies.shift();
    while (envelopes.length > 0 && this.writeEnvelope(envelopes.peek()!)) envelopes.shift();
    return (this.cleared.length > 0 && this.writeChunk()) || replies.length + envelopes.length < before;
  }

  /** Without credit a short message goes like a long one, which bounds what the peer holds and slows this rank. */
  private fitsEagerly({ bytes }: Region): boolean {
    return bytes <= this.eagerLimit && creditFor(bytes) <= this.credit;
  }

  private writeEnvelope(send: SendOperation): boolean {
    const { context, tag, data } = send;
    const eager = this.fitsEagerly(data);
    if (eager && send.mode !== 'synchronous') {
      if (!this.writeEager(context, tag, 0, data)) return false;
      send.complete();
      return true;
    }
    const id = nextId(this.lastId);
    if (!(eager ? this.writeEager(context, tag, id, data) : this.writeAnnouncement(send, id))) return false;
    this.lastId = id;
    this.unanswered.set(id, send);
    return true;
  }

  private writeEager(context: number, tag: number, id: number, data: Region): boolean {
    const { link } = this;
    const body = beginFrame(link, Frame.Eager, context, tag, id, data.bytes);
    if (body < 0) return false;
    data.pack(0, data.bytes, link.memory, body);
    this.credit -= creditFor(data.bytes);
    return this.commit(Frame.Eager, data.bytes);
  }

  private writeAnnouncement({ context, tag, data }: SendOperation, id: number): boolean {
    const { link, settings } = this;
    const direct =
      data.bytes >= settings.singleCopySize &&
      !settings.singleCopyOff &&
      data.dense &&
      this.context.job.memory.owns(data.data.buffer);
    const kind = direct ? Frame.Pointer : Frame.RequestToSend;
    const body = beginFrame(link, kind, context, tag, id, 24) >> 3;
    if (body < 0) return false;
    link.memory.f64[body] = data.bytes;
    if (direct) {
      link.memory.f64[body + 1] = data.data.byteOffset + data.start;
      link.memory.f64[body + 2] = this.buffers.numberOf(data.data.buffer);
    }
    return this.commit(kind, data.bytes);
  }

  private writeChunk(): boolean {
    const { link, streamed } = this;
    const send = this.cleared.peek()!;
    const { bytes } = send.data;
    const length = Math.min(bytes - streamed, chunkFor(bytes, this.chunkLimit));
    const body = beginFrame(link, Frame.Chunk, 0, 0, 0, length);
    if (body < 0) return false;
    send.data.pack(streamed, length, link.memory, body);
    this.commit(Frame.Chunk, length);
    this.streamed = (streamed + length) % bytes;
    if (this.streamed === 0) this.cleared.shift()!.complete();
    return true;
  }

  private writeReply(kind: Frame, id: number): boolean {
    return beginFrame(this.link, kind, 0, 0, id, 0) >= 0 && this.commit(kind, 0);
  }

  private commit(kind: Frame, bytes: number): true {
    this.link.commit();
    this.steps.note('out', STEP_NAMES[kind], this.peer, bytes);
    return true;
  }
}
