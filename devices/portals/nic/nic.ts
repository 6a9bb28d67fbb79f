import type { Channel, FrameReceiver, Job, Memory } from '../../../core/index.js';
import { WatchList } from '../../common/watch-list.js';
import type { Entry } from './entry.js';
import type { MatchList } from './match-list.js';
import { Incoming, Outgoing, type Initiator } from './messages.js';
import { Outbox } from './outbox.js';
import { Table } from './portal.js';
import { SelfLink } from './self-link.js';
import { EXTENDED, Kind, kindOf, LONG_HEADER, NO_BYTES, Outcome, SHORT_HEADER, sizeAt } from './wire.js';
import { TableId, tableOf, type Bytes } from './wire.js';

/** How long closing waits for a peer that takes none of what is left for it. */
const CLOSING_MILLISECONDS = 10_000;
const LARGEST_HANDLE = 2 ** 30 - 1;

/** Applies an atomic operation, whose operands lie at `at`, and returns what the target held before. */
export type AtomicUnit = (message: Incoming, memory: Memory, at: number) => Bytes;

/** The network interface, in software: it sends requests, matches those that come, moves their data and answers. */
export class Nic implements FrameReceiver {
  channel!: Channel;
  readonly tables = [new Table(), new Table(), new Table()];
  private readonly outboxes: (Outbox | undefined)[];
  private readonly waiting = new WatchList();
  /** For each peer, the message whose chunks are coming. */
  private readonly streams: (Incoming | undefined)[];
  private readonly unanswered = new Map<number, Outgoing>();
  private lastHandle = 0;
  private selfLink: SelfLink | undefined = undefined;
  private readonly deferred: (() => void)[] = [];

  constructor(
    readonly job: Job,
    private readonly atomicUnit?: AtomicUnit,
  ) {
    this.outboxes = Array.from({ length: job.size }, () => undefined);
    this.streams = Array.from({ length: job.size }, () => undefined);
  }

  outbox(peer: number): Outbox {
    return (this.outboxes[peer] ??= new Outbox(
      peer === this.job.rank ? (this.selfLink = new SelfLink(this.job)) : this.channel.link(peer),
    ));
  }

  /** Starts a message. If it is `answered`, its initiator hears of the acknowledgement or the reply. */
  submit(message: Outgoing, answered: boolean): void {
    if (answered) {
      do this.lastHandle = (this.lastHandle % LARGEST_HANDLE) + 1;
      while (this.unanswered.has(this.lastHandle));
      message.handle = this.lastHandle;
      this.unanswered.set(message.handle, message);
    }
    const outbox = this.outbox(message.peer);
    outbox.queue.push(message);
    outbox.flush(false);
    this.waiting.watch(outbox);
  }

  /** Stops waiting for an answer that will not come. */
  forget(message: Outgoing): void {
    if (message.handle !== 0) this.unanswered.delete(message.handle);
  }

  /** Takes back a message of which nothing has left. */
  recall(message: Outgoing): boolean {
    if (message.written >= 0 || !this.outbox(message.peer).queue.remove(message)) return false;
    this.forget(message);
    return true;
  }

  /** Whether an entry of a list has taken a message whose data has not all come. */
  isArriving(list: MatchList<Entry>): boolean {
    return this.streams.some((message) => message?.entry?.list === list);
  }

  /** Runs an action in the next poll, outside the handling of any message. */
  defer(action: () => void): void {
    this.deferred.push(action);
    this.job.memory.doorbellOf(this.job.rank).ring();
  }

  poll(): boolean {
    let worked = this.channel.poll();
    if (this.selfLink !== undefined && this.selfLink.poll(this)) worked = true;
    if (this.waiting.flush()) worked = true;
    if (this.deferred.length === 0) return worked;
    for (const action of this.deferred.splice(0)) action();
    return true;
  }

  /** Sees out what is still queued: a send may have completed with its copy here, and answers are owed. */
  close(): void {
    const bell = this.job.memory.doorbellOf(this.job.rank);
    const pending = (): boolean => this.outboxes.some((outbox) => outbox?.waiting);
    for (let lastWork = Date.now(); pending() && Date.now() - lastWork < CLOSING_MILLISECONDS;) {
      bell.arm();
      if (this.poll()) lastWork = Date.now();
      else bell.sleep(1);
    }
  }

  receive(peer: number, memory: Memory, at: number, bytes: number): void {
    const words = memory.i32;
    const word = at >> 2;
    const route = words[word];
    if (route === Kind.Chunk) return this.land(this.streams[peer]!, memory, at + SHORT_HEADER, bytes - SHORT_HEADER);
    const message = new Incoming(peer, route, words[word + 1], words[word + 2], words[word + 3], bytes - SHORT_HEADER);
    let header = SHORT_HEADER;
    if ((route & EXTENDED) !== 0) {
      header = LONG_HEADER;
      message.length = sizeAt(memory, at + 16);
      message.offset = sizeAt(memory, at + 24);
      message.headerHigh = words[word + 8];
      message.headerLow = words[word + 9];
    }
    if (kindOf(route) !== Kind.Put) return this.handle(message, memory, at + header, bytes - header);
    this.tables[tableOf(route)].translate(message);
    this.land(message, memory, at + header, bytes - header);
  }

  private handle(message: Incoming, memory: Memory, at: number, bytes: number): void {
    const kind = kindOf(message.route);
    if (kind === Kind.Ack) return this.answered(message);
    if (kind === Kind.Reply) {
      message.data = this.unanswered.get(message.handle)!.into;
      message.accepted = Math.min(message.length, message.data.bytes);
      return this.land(message, memory, at, bytes);
    }
    this.tables[tableOf(message.route)].translate(message);
    message.landed = message.length;
    if (kind === Kind.Get) {
      return this.answer(message, Kind.Reply, message.data, message.at, { sent: () => finish(message) });
    }
    const before = this.atomicUnit!(message, memory, at);
    if (kind === Kind.FetchAtomic) this.answer(message, Kind.Reply, before, 0, undefined);
    else this.acknowledge(message);
    finish(message);
  }

  private land(message: Incoming, memory: Memory, at: number, bytes: number): void {
    const { landed, accepted } = message;
    if (landed < accepted) message.data.unpack(message.at + landed, Math.min(bytes, accepted - landed), memory, at);
    message.landed = landed + bytes;
    if (message.landed < message.length) return void (this.streams[message.source] = message);
    if (landed > 0) this.streams[message.source] = undefined;
    if (kindOf(message.route) === Kind.Reply) return this.answered(message);
    this.acknowledge(message);
    finish(message);
  }

  private acknowledge(request: Incoming): void {
    if (request.handle === 0) return;
    if (request.entry?.owner.rules.ack === false) {
      // MPI's senders know when to stop waiting, which saves a message.
      if (tableOf(request.route) === TableId.Mpi) return;
      request.outcome = Outcome.Withheld;
    }
    this.answer(request, Kind.Ack, NO_BYTES, 0, undefined);
  }

  private answer(request: Incoming, kind: Kind, data: Bytes, from: number, initiator: Initiator | undefined): void {
    const answer = new Outgoing(request.source, kind, request.outcome, 0, data, request.accepted, initiator);
    answer.from = from;
    answer.handle = request.handle;
    this.submit(answer, false);
  }

  private answered({ handle, high: outcome, length }: Incoming): void {
    const request = this.unanswered.get(handle);
    this.unanswered.delete(handle);
    if (outcome !== Outcome.Withheld) request?.initiator?.answered?.(outcome as Outcome, length);
  }
}

function finish(message: Incoming): void {
  message.entry?.owner.end(message.entry, message);
}
