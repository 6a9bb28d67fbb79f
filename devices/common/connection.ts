import {
  Fifo,
  Region,
  type MatchQueues,
  type Memory,
  type ReceiveOperation,
  type SendOperation,
} from '../../core/index.js';
import { CREDIT_BATCH, creditFor } from './flow-control.js';
import { nextId } from './frames.js';
import type { Station } from './station.js';
import type { Steps } from './steps.js';
import type { Watched } from './watch-list.js';

/** An operation, or whatever else is to happen when a step is over. */
export interface Completable {
  complete(): void;
}

/** Where a message goes, and what to complete once it is there. */
export interface Landing extends Completable {
  readonly target: Region;
}

/** A send that the peer has yet to answer. */
export interface OpenSend extends Completable {
  readonly data: Region;
}

/**
 * What every protocol keeps for one peer: sends in their order, credit, and the meeting of messages with receives.
 * A subclass decides how they travel.
 */
export abstract class Connection implements Watched {
  listed = false;
  protected readonly steps: Steps;
  protected readonly open = new Map<number, OpenSend>();
  protected credit: number;
  private readonly backlog = new Fifo<SendOperation>();
  private readonly queues: MatchQueues;
  private readonly creditBatch: number;
  private owedCredit = 0;
  private lastId = 0;

  constructor(
    private readonly station: Station,
    readonly peer: number,
  ) {
    this.steps = station.steps;
    this.queues = station.context.queues;
    this.credit = station.allowance;
    this.creditBatch = station.allowance * CREDIT_BATCH;
  }

  get waiting(): boolean {
    return this.backlog.length > 0;
  }

  trySend(context: number, tag: number, data: Region): boolean {
    return this.backlog.length === 0 && this.sendOutright(context, tag, data);
  }

  send(send: SendOperation): void {
    this.startBacklog();
    if (this.backlog.length > 0 || !this.start(send)) this.backlog.push(send);
    this.watch();
  }

  cancel(send: SendOperation): boolean {
    return this.backlog.remove(send);
  }

  flush(): boolean {
    return this.startBacklog();
  }

  /** Sends a standard message that needs no answer, or returns false having done nothing. */
  protected abstract sendOutright(context: number, tag: number, data: Region): boolean;

  /** Sends a message's envelope, or returns false having done nothing, to be asked again. */
  protected abstract start(send: SendOperation): boolean;

  /** Tells the peer that a send was received. `next` completes once that has left, lest this rank finalize first. */
  protected abstract acknowledge(id: number, next: Completable): void;

  protected abstract returnCredit(credit: number): void;

  protected watch(): void {
    this.station.waiting.watch(this);
  }

  protected newId(): number {
    return (this.lastId = nextId(this.lastId));
  }

  /** Numbers a send, and keeps it until it is answered. */
  protected track(send: OpenSend): number {
    const id = this.newId();
    this.open.set(id, send);
    return id;
  }

  protected untrack(id: number): OpenSend {
    const send = this.open.get(id)!;
    this.open.delete(id);
    return send;
  }

  /** Takes a message that came with its data. `id` is 0 unless the sender wants to hear of the match. */
  protected takeEager(context: number, tag: number, id: number, memory: Memory, at: number, bytes: number): void {
    const receive = this.queues.match(this.peer, context, tag);
    if (receive === undefined) this.keepEager(context, tag, id, memory, at, bytes);
    else this.deliverEager(receive, tag, id, memory, at, bytes);
  }

  /** Takes an envelope whose data stays with the sender, and calls `begin` once it has a receive. */
  protected takeEnvelope(context: number, tag: number, bytes: number, begin: (landing: Landing) => void): void {
    const deliver = (receive: ReceiveOperation): void =>
      begin({ target: receive.accept(this.peer, tag, bytes), complete: () => receive.complete() });
    const receive = this.queues.match(this.peer, context, tag);
    if (receive === undefined) this.hold(context, tag, bytes, deliver);
    else deliver(receive);
  }

  /** Takes an envelope whose data is to move at once: into its receive, or else into room that is made for it. */
  protected takeEarly(context: number, tag: number, id: number, bytes: number): Landing {
    const posted = this.queues.match(this.peer, context, tag);
    if (posted !== undefined) {
      return { target: posted.accept(this.peer, tag, bytes), complete: () => this.finishEager(posted, id, bytes) };
    }
    const { station } = this;
    const block = bytes < 2 ** 30 ? station.pool.take(bytes) : undefined;
    const room = block === undefined ? Region.allocate(bytes) : Region.over(block.memory.u8, block.at, bytes);
    let landed = false;
    let handOver: (() => void) | undefined;
    station.hold(creditFor(bytes));
    this.hold(context, tag, bytes, (receive) => {
      const target = receive.accept(this.peer, tag, bytes);
      handOver = () => {
        target.copyFrom(room);
        if (block !== undefined) station.pool.give(block);
        station.hold(-creditFor(bytes));
        this.finishEager(receive, id, bytes);
      };
      if (landed) handOver();
    });
    const complete = (): void => {
      landed = true;
      handOver?.();
    };
    return { target: room, complete };
  }

  private startBacklog(): boolean {
    const { backlog } = this;
    const before = backlog.length;
    while (backlog.length > 0 && this.start(backlog.peek()!)) backlog.shift();
    return backlog.length < before;
  }

  private hold(context: number, tag: number, bytes: number, deliver: (receive: ReceiveOperation) => void): void {
    this.steps.note('local', 'unexpected', this.peer, bytes);
    this.queues.hold({ peer: this.peer, context, tag, bytes, deliver });
  }

  private keepEager(context: number, tag: number, id: number, memory: Memory, at: number, bytes: number): void {
    const { station } = this;
    const block = station.pool.keep(memory, at, bytes);
    station.hold(creditFor(bytes));
    this.hold(context, tag, bytes, (receive) => {
      this.deliverEager(receive, tag, id, block.memory, block.at, bytes);
      station.pool.give(block);
      station.hold(-creditFor(bytes));
    });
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
    this.finishEager(receive, id, bytes);
  }

  private finishEager(receive: Completable, id: number, bytes: number): void {
    this.owedCredit += creditFor(bytes);
    if (this.owedCredit >= this.creditBatch) {
      this.returnCredit(this.owedCredit);
      this.owedCredit = 0;
    }
    if (id === 0) receive.complete();
    else this.acknowledge(id, receive);
  }
}
