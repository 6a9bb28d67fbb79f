import {
  PeerBuffers,
  Fifo,
  type BlockPool,
  type DeviceContext,
  type Memory,
  type ReceiveOperation,
} from '../../core/index.js';
import { Inflow } from '../common/chunks.js';
import { Intake, type Completable } from '../common/intake.js';
import { Frame } from './frames.js';

/** Handles the messages that come from one peer. */
export class Inbox extends Intake {
  /** The long messages that have been cleared, and whose chunks are awaited. */
  private readonly streams = new Fifo<[Inflow, ReceiveOperation]>();
  private readonly buffers: PeerBuffers;

  constructor(
    context: DeviceContext,
    peer: number,
    pool: BlockPool,
    creditBatch: number,
    private readonly reply: (kind: Frame, id: number) => void,
  ) {
    super(peer, context.queues, pool, creditBatch);
    this.buffers = new PeerBuffers(context.job.memory, 'smp', peer);
  }

  requestToSend(context: number, tag: number, id: number, bytes: number): void {
    this.matchOrHold(context, tag, bytes, (receive) => {
      const target = receive.accept(this.peer, tag, bytes);
      this.reply(Frame.ClearToSend, id);
      if (bytes === 0) receive.complete();
      else this.streams.push([new Inflow(target, bytes), receive]);
    });
  }

  pointer(context: number, tag: number, id: number, bytes: number, offset: number, buffer: number): void {
    const source = this.buffers.view(buffer, offset, bytes);
    this.matchOrHold(context, tag, bytes, (receive) => {
      receive.accept(this.peer, tag, bytes).copyFrom(source);
      this.acknowledge(id, receive);
    });
  }

  chunk(memory: Memory, at: number, bytes: number): void {
    const [inflow, receive] = this.streams.peek()!;
    if (!inflow.take(memory, at, bytes)) return;
    this.streams.shift();
    receive.complete();
  }

  protected acknowledge(id: number, next: Completable): void {
    this.reply(Frame.Acknowledge, id);
    next.complete();
  }

  protected returnCredit(credit: number): void {
    this.reply(Frame.Credit, credit);
  }
}
