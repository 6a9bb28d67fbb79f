import {
  BlockPool,
  type Channel,
  type DeviceContext,
  type Endpoint,
  type FrameReceiver,
  type Memory,
  type Region,
  type SendOperation,
} from '../../core/index.js';
import { CREDIT_BATCH } from '../common/flow-control.js';
import { HEADER_BYTES } from '../common/frames.js';
import { WatchList } from '../common/watch-list.js';
import { Frame, STEP_NAMES } from './frames.js';
import { Inbox } from './inbox.js';
import { Outbox } from './outbox.js';
import type { SmpSettings } from './settings.js';

/** Routes sends and frames to the state that is kept for each peer, which is made on first use. */
export class SmpEndpoint implements Endpoint, FrameReceiver {
  readonly oneSided = { direct: true };
  channel!: Channel;
  private readonly outboxes: (Outbox | undefined)[];
  private readonly inboxes: (Inbox | undefined)[];
  private readonly waiting = new WatchList();
  private readonly pool = new BlockPool();
  private readonly allowance: number;

  constructor(
    private readonly context: DeviceContext,
    private readonly settings: SmpSettings,
  ) {
    const { size, memory } = context.job;
    this.outboxes = Array.from({ length: size }, () => undefined);
    this.inboxes = Array.from({ length: size }, () => undefined);
    this.allowance = Math.floor(settings.unexpectedLimit / Math.max(memory.ranks.length - 1, 1));
  }

  trySend(peer: number, context: number, tag: number, data: Region): boolean {
    return this.outbox(peer).trySend(context, tag, data);
  }

  send(send: SendOperation): void {
    const outbox = this.outbox(send.peer);
    outbox.send(send);
    this.waiting.watch(outbox);
  }

  cancel(send: SendOperation): boolean {
    return this.outbox(send.peer).cancel(send);
  }

  poll(): boolean {
    const received = this.channel.poll();
    return this.waiting.flush() || received;
  }

  /** Short messages come first and alone, so that V8 finds their path small enough to inline. */
  receive(peer: number, memory: Memory, at: number, frameBytes: number): boolean {
    const words = memory.i32;
    const kind: Frame = words[at >> 2];
    const context = words[(at >> 2) + 1];
    const tag = words[(at >> 2) + 2];
    const id = words[(at >> 2) + 3];
    if (this.context.events.observed) this.announce(kind, peer, memory, at, frameBytes);
    if (kind === Frame.Eager) {
      this.inbox(peer).takeEager(context, tag, id, memory, at + HEADER_BYTES, frameBytes - HEADER_BYTES);
      return this.context.queues.expects(context);
    }
    this.receiveOther(kind, peer, context, tag, id, memory, at + HEADER_BYTES, frameBytes - HEADER_BYTES);
    return false;
  }

  private receiveOther(
    kind: Frame,
    peer: number,
    context: number,
    tag: number,
    id: number,
    memory: Memory,
    body: number,
    bodyBytes: number,
  ): void {
    const { f64 } = memory;
    switch (kind) {
      case Frame.Chunk:
        return this.inbox(peer).chunk(memory, body, bodyBytes);
      case Frame.RequestToSend:
        return this.inbox(peer).requestToSend(context, tag, id, f64[body >> 3]);
      case Frame.Pointer:
        return this.inbox(peer).pointer(context, tag, id, f64[body >> 3], f64[(body >> 3) + 1], f64[(body >> 3) + 2]);
      default:
        this.outbox(peer).answered(kind, id);
        this.waiting.watch(this.outbox(peer));
    }
  }

  private announce(kind: Frame, peer: number, memory: Memory, at: number, frameBytes: number): void {
    const announces = kind === Frame.RequestToSend || kind === Frame.Pointer;
    const bytes = announces ? memory.f64[(at + HEADER_BYTES) >> 3] : frameBytes - HEADER_BYTES;
    this.context.events.next({ type: 'protocol', device: 'smp', step: STEP_NAMES[kind], direction: 'in', peer, bytes });
  }

  private outbox(peer: number): Outbox {
    return this.outboxes[peer] ?? this.openOutbox(peer);
  }

  private openOutbox(peer: number): Outbox {
    const link = this.channel.link(peer);
    return (this.outboxes[peer] = new Outbox(this.context, this.settings, peer, link, this.allowance));
  }

  private inbox(peer: number): Inbox {
    return this.inboxes[peer] ?? this.openInbox(peer);
  }

  private openInbox(peer: number): Inbox {
    const reply = (kind: Frame, id: number): void => {
      const outbox = this.outbox(peer);
      outbox.reply(kind, id);
      this.waiting.watch(outbox);
    };
    return (this.inboxes[peer] = new Inbox(this.context, peer, this.pool, this.allowance * CREDIT_BATCH, reply));
  }
}
