import type { BlockPool, MatchQueues, Memory, ReceiveOperation } from '../../core/index.js';
import { creditFor } from './flow-control.js';

/** An operation, or whatever else is to happen when a step is over. */
export interface Completable {
  complete(): void;
}

/** Where one peer's messages meet the receives in the core's queues, and earn that peer its credit back. */
export abstract class Intake {
  private owedCredit = 0;

  constructor(
    readonly peer: number,
    protected readonly queues: MatchQueues,
    private readonly pool: BlockPool,
    private readonly creditBatch: number,
  ) {}

  /** Takes a message that came with its data. `id` is 0 unless the sender wants to hear of the match. */
  takeEager(context: number, tag: number, id: number, memory: Memory, at: number, bytes: number): void {
    const receive = this.queues.match(this.peer, context, tag);
    if (receive === undefined) this.keepEager(context, tag, id, memory, at, bytes);
    else this.deliverEager(receive, tag, id, memory, at, bytes);
  }

  /** Tells the peer that a send was received, and completes `next`. */
  protected abstract acknowledge(id: number, next: Completable): void;

  protected abstract returnCredit(credit: number): void;

  /** Hears of unexpected data that is taken in or, if the cost is negative, let go. */
  protected account?(cost: number): void;

  protected matchOrHold(context: number, tag: number, bytes: number, deliver: (to: ReceiveOperation) => void): void {
    const receive = this.queues.match(this.peer, context, tag);
    if (receive === undefined) this.hold(context, tag, bytes, deliver);
    else deliver(receive);
  }

  protected hold(context: number, tag: number, bytes: number, deliver: (to: ReceiveOperation) => void): void {
    this.queues.hold({ peer: this.peer, context, tag, bytes, deliver });
  }

  protected finishEager(receive: Completable, id: number, bytes: number): void {
    this.owedCredit += creditFor(bytes);
    if (this.owedCredit >= this.creditBatch) {
      this.returnCredit(this.owedCredit);
      this.owedCredit = 0;
    }
    if (id === 0) receive.complete();
    else this.acknowledge(id, receive);
  }

  private keepEager(context: number, tag: number, id: number, memory: Memory, at: number, bytes: number): void {
    const block = this.pool.keep(memory, at, bytes);
    this.account?.(creditFor(bytes));
    this.hold(context, tag, bytes, (receive) => {
      this.deliverEager(receive, tag, id, block.memory, block.at, bytes);
      this.pool.give(block);
      this.account?.(-creditFor(bytes));
    });
  }

  private deliverEager(to: ReceiveOperation, tag: number, id: number, memory: Memory, at: number, bytes: number): void {
    const target = to.accept(this.peer, tag, bytes);
    target.unpack(0, Math.min(bytes, target.bytes), memory, at);
    this.finishEager(to, id, bytes);
  }
}
