import {
  BufferImports,
  Fifo,
  type BlockPool,
  type DeviceContext,
  type Memory,
  type ReceiveOperation,
} from '../../core/index.js';
import { Inflow } from '../common/chunks.js';
import { creditFor } from '../common/flow-control.js';
import { Frame } from './frames.js';

/** Handles the messages that come from one peer. */
export class Inbox {
  /** The long messages that have been cleared, and whose chunks are awaited. */
  private readonly streams = new Fifo<[Inflow, ReceiveOperation]>();
  private readonly imports: BufferImports;
  private owedCredit = 0;

  constructor(
    private readonly context: DeviceContext,
    private readonly peer: number,
    private readonly pool: BlockPool,
    private readonly creditBatch: number,
    private readonly reply: (kind: Frame, id: number) => void,
  ) {
    this.imports = new BufferImports(context.job.memory, 'smp', peer);
  }

  eager(context: number, tag: number, id: number, memory: Memory, at: number, bytes: number): void {
    const receive = this.context.queues.match(this.peer, context, tag);
    if (receive === undefined) this.holdEager(context, tag, id, memory, at, bytes);
    else this.deliverEager(receive, tag, id, memory, at, bytes);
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
    const source = this.imports.view(buffer, offset, bytes);
    this.matchOrHold(context, tag, bytes, (receive) => {
      receive.accept(this.peer, tag, bytes).copyFrom(source);
      this.reply(Frame.Acknowledge, id);
      receive.complete();
    });
  }

  chunk(memory: Memory, at: number, bytes: number): void {
    const [inflow, receive] = this.streams.peek()!;
    if (!inflow.take(memory, at, bytes)) return;
    this.streams.shift();
    receive.complete();
  }

  private matchOrHold(context: number, tag: number, bytes: number, deliver: (receive: ReceiveOperation) => void): void {
    const { queues } = this.context;
    const receive = queues.match(this.peer, context, tag);
    if (receive === undefined) queues.hold({ peer: this.peer, context, tag, bytes, deliver });
    else deliver(receive);
  }

  private holdEager(context: number, tag: number, id: number, memory: Memory, at: number, bytes: number): void {
    const block = this.pool.keep(memory, at, bytes);
    const deliver = (receive: ReceiveOperation): void => {
      this.deliverEager(receive, tag, id, block.memory, block.at, bytes);
      this.pool.give(block);
    };
    this.context.queues.hold({ peer: this.peer, context, tag, bytes, deliver });
  }

  private deliverEager(
    receive: ReceiveOperation,
    tag: number,
    id: number,
    memory: Memory,
    at: number,
    bytes: number,
  ): void {
    const target = receive.accept(this.peer, tag, bytes);
    target.unpack(0, Math.min(bytes, target.bytes), memory, at);
    if (id !== 0) this.reply(Frame.Acknowledge, id);
    this.owedCredit += creditFor(bytes);
    if (this.owedCredit >= this.creditBatch) {
      this.reply(Frame.Credit, this.owedCredit);
      this.owedCredit = 0;
    }
    receive.complete();
  }
}
