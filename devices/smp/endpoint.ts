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

  receive(peer: number, memory: Memory, at: number, frameBytes: number): void {
    const words = memory.i32;
    const kind: Frame = words[at >> 2];
    const context = words[(at >> 2) + 1];
    const tag = words[(at >> 2) + 2];
    const id = words[(at >> 2) + 3];
    const body = at + HEADER_BYTES;
    const announces = kind === Frame.RequestToSend || kind === Frame.Pointer;
    const bytes = announces ? memory.f64[body >> 3] : frameBytes - HEADER_BYTES;
    const { events } = this.context;
    if (events.observed)
      events.next({ type: 'protocol', device: 'smp', step: STEP_NAMES[kind], direction: 'in', peer, bytes });

    switch (kind) {
      case Frame.Eager:
        return this.inbox(peer).takeEager(context, tag, id, memory, body, frameBytes - HEADER_BYTES);
      case Frame.Chunk:
        return this.inbox(peer).chunk(memory, body, frameBytes - HEADER_BYTES);
      case Frame.RequestToSend:
        return this.inbox(peer).requestToSend(context, tag, id, bytes);
      case Frame.Pointer:
        return this.inbox(peer).pointer(
          context,
          tag,
          id,
          bytes,
          memory.f64[(body >> 3) + 1],
          memory.f64[(body >> 3) + 2],
        );
      default:
        this.outbox(peer).answered(kind, id);
        this.waiting.watch(this.outbox(peer));
    }
  }

  private outbox(peer: number): Outbox {
    return (this.outboxes[peer] ??= new Outbox(
      this.context,
      this.settings,
      peer,
      this.channel.link(peer),
      this.allowance,
    ));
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
