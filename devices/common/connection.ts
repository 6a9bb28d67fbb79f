import { Fifo, Region, type ReceiveOperation, type SendOperation } from '../../core/index.js';
import { CREDIT_BATCH, creditFor } from './flow-control.js';
import { nextId } from './frames.js';
import { Intake, type Completable } from './intake.js';
import type { Station } from './station.js';
import type { Steps } from './steps.js';
import type { Watched } from './watch-list.js';

/** Where a message goes, and what to complete once it is there. */
export interface Landing extends Completable {
  readonly target: Region;
}

/** A send that the peer has yet to answer. */
interface OpenSend extends Completable {
  readonly data: Region;
}

/**
 * What every protocol keeps for one peer: sends in their order, credit, and the meeting of messages with receives.
 * A subclass decides how they travel.
 */
export abstract class Connection extends Intake implements Watched {
  listed = false;
  protected readonly steps: Steps;
  protected readonly open = new Map<number, OpenSend>();
  protected credit: number;
  private readonly backlog = new Fifo<SendOperation>();
  private lastId = 0;

  constructor(
    private readonly station: Station,
    peer: number,
  ) {
    super(peer, station.context.queues, station.pool, station.allowance * CREDIT_BATCH);
    this.steps = station.steps;
    this.credit = station.allowance;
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
  protected abstract override acknowledge(id: number, next: Completable): void;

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

  /** Takes an envelope whose data stays with the sender, and calls `begin` once it has a receive. */
  protected takeEnvelope(context: number, tag: number, bytes: number, begin: (landing: Landing) => void): void {
    this.matchOrHold(context, tag, bytes, (receive) =>
      begin({ target: receive.accept(this.peer, tag, bytes), complete: () => receive.complete() }),
    );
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
    this.account(creditFor(bytes));
    this.hold(context, tag, bytes, (receive) => {
      const target = receive.accept(this.peer, tag, bytes);
      handOver = () => {
        target.copyFrom(room);
        if (block !== undefined) station.pool.give(block);
        this.account(-creditFor(bytes));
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

  protected override hold(context: number, tag: number, bytes: number, deliver: (to: ReceiveOperation) => void): void {
    this.steps.note('local', 'unexpected', this.peer, bytes);
    super.hold(context, tag, bytes, deliver);
  }

  protected override account(cost: number): void {
    this.station.hold(cost);
  }

  private startBacklog(): boolean {
    const { backlog } = this;
    const before = backlog.length;
    while (backlog.length > 0 && this.start(backlog.peek()!)) backlog.shift();
    return backlog.length < before;
  }
}
