import type { MpiError } from '../../errors.js';
import { Fifo } from '../../fifo.js';
import { ANY_SOURCE } from '../../constants.js';
import { Memory } from '../../memory/memory.js';
import { Region } from '../../memory/region.js';
import type { Port } from '../../messaging/port.js';
import type { Engine, Pollable } from '../../progress/engine.js';
import type { Listener } from '../../requests/request.js';
import type { RecvRequest } from '../../requests/transfers.js';
import type { Control } from '../control.js';
import type { Exposure } from '../exposure.js';
import { Tag } from '../tags.js';
import { MessageTarget } from './message-target.js';
import { Header, HEADER_BYTES, INLINE_BYTES, Kind } from './packets.js';
import { Server, type ServerSite } from './server.js';

/** A flood on one window lets the rank's other work in after this many packets. */
const PACKETS_PER_POLL = 16;

/**
 * Polls the couriers that have something to do, so that idle windows cost nothing. It is one of the engine's sources
 * and not a task, because sources are polled even when the program's callbacks cannot run.
 */
class Rounds implements Pollable {
  private static readonly all = new WeakMap<Engine, Rounds>();
  readonly due = new Fifo<Courier>();

  static of(engine: Engine): Rounds {
    let rounds = Rounds.all.get(engine);
    if (rounds === undefined) {
      Rounds.all.set(engine, (rounds = new Rounds()));
      engine.add(rounds);
    }
    return rounds;
  }

  poll(): boolean {
    let worked = false;
    for (let left = this.due.length; left > 0; left--) if (this.due.shift()!.poll()) worked = true;
    return worked;
  }
}

/** Receives the packets of one window, and hands each to the origin's or the target's side. */
export class Courier implements ServerSite, Listener {
  private readonly rounds: Rounds;
  private readonly packet = Memory.allocate(HEADER_BYTES + INLINE_BYTES);
  private readonly room = Region.over(this.packet.f64, 0, HEADER_BYTES + INLINE_BYTES);
  private readonly header = new Header(Kind.Done);
  private readonly targets = new Map<number, MessageTarget>();
  private readonly servers = new Map<number, Server>();
  private readonly parties = new Fifo<{ advance(): void }>();
  private readonly attempts = new Fifo<() => boolean>();
  private receive: RecvRequest | undefined;
  private isDue = false;

  constructor(
    readonly port: Port,
    readonly exposure: Exposure,
    readonly control: Control,
    readonly fail: (error: MpiError) => void,
  ) {
    this.rounds = Rounds.of(port.engine);
    this.listen();
    this.schedule();
  }

  target(rank: number): MessageTarget {
    let target = this.targets.get(rank);
    if (target === undefined) this.targets.set(rank, (target = new MessageTarget(this, rank)));
    return target;
  }

  revisit(party: { advance(): void }): void {
    this.parties.push(party);
    this.schedule();
  }

  retry(attempt: () => boolean): void {
    this.attempts.push(attempt);
  }

  completed(): void {
    this.schedule();
  }

  poll(): boolean {
    const { parties, attempts } = this;
    if (this.receive === undefined) return false;
    let work = 0;
    for (; work < PACKETS_PER_POLL && this.receive.done; work++) {
      this.deliver(this.port.rankOf(this.receive.sender));
      this.listen();
    }
    for (; attempts.peek()?.(); work++) attempts.shift();
    for (; parties.length > 0; work++) parties.shift()!.advance();
    this.isDue = false;
    if (this.receive.done || attempts.length > 0) this.schedule();
    return work > 0;
  }

  close(): void {
    if (this.receive !== undefined && !this.receive.done && this.port.runtime.queues.withdraw(this.receive)) {
      this.receive.complete();
    }
    this.receive = undefined;
  }

  private schedule(): void {
    if (this.isDue) return;
    this.isDue = true;
    this.rounds.due.push(this);
  }

  private listen(): void {
    this.receive = this.port.startRecv(this.room, ANY_SOURCE, Tag.Packet, 'a window');
    this.receive.listener = this;
  }

  private deliver(rank: number): void {
    const header = this.header.read(this.packet);
    if (header.kind >= Kind.Reply) return this.target(rank).answered(header, this.packet);
    let server = this.servers.get(rank);
    if (server === undefined) this.servers.set(rank, (server = new Server(this, rank)));
    server.serve(header, this.packet);
  }
}
