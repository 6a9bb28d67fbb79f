import type { LockMode } from '../../contracts/one-sided.js';
import type { Memory } from '../../memory/memory.js';
import { Region } from '../../memory/region.js';
import { NOTHING, type Port } from '../../messaging/port.js';
import { Op } from '../../ops/op.js';
import { accumulate, compareAndSwap } from '../atomics.js';
import type { Control } from '../control.js';
import { firstByte, type Exposure } from '../exposure.js';
import { Tag } from '../tags.js';
import type { Dispatcher } from './message-target.js';
import { Header, HEADER_BYTES, Kind, OPS, packetFor, REFUSED, sendPacket, whenDone } from './packets.js';
import { ReceivedTypes } from './type-cache.js';

/** What the target's side needs of the window's courier. */
export interface ServerSite extends Dispatcher {
  readonly exposure: Exposure;
  readonly control: Control;
  /** Calls `attempt` whenever the rank makes progress, until it succeeds. Attempts are made in order. */
  retry(attempt: () => boolean): void;
}

const modeOf = ({ code }: Header): LockMode => (code === 1 ? 'exclusive' : 'shared');

/** The target's side of the form over messages: it carries out the requests of one origin, and never waits. */
export class Server {
  private readonly port: Port;
  private readonly types = new ReceivedTypes();
  /** The next answer, which covers all the requests that one poll finds. */
  private readonly done = new Header(Kind.Done);

  constructor(
    private readonly site: ServerSite,
    private readonly rank: number,
  ) {
    this.port = site.port;
  }

  serve(header: Header, packet: Memory): void {
    switch (header.kind) {
      case Kind.Lock:
        return this.lock(modeOf(header));
      case Kind.Unlock:
        this.site.control.unlock(modeOf(header));
        return this.acknowledge();
      case Kind.Define:
        this.types.define(header, packet);
        return this.acknowledge();
      default:
        return this.access(header, packet);
    }
  }

  advance(): void {
    const { done } = this;
    const answer = Object.assign(new Header(Kind.Done), done);
    done.count = done.code = 0;
    sendPacket(this.port, this.rank, answer);
  }

  private acknowledge(): void {
    if (this.done.count++ === 0) this.site.revisit(this);
  }

  private lock(mode: LockMode): void {
    const { site, port } = this;
    const ticket = site.control.takeTicket(port.group.rank);
    site.retry(() => {
      if (!site.control.tryLock(ticket, mode)) return false;
      sendPacket(port, this.rank, new Header(Kind.Grant));
      return true;
    });
  }

  private access(header: Header, packet: Memory): void {
    const { kind, offset, count, from, length } = header;
    const { port, rank, site } = this;
    const place = { offset, type: this.types.at(header.slot), count };
    const target = site.exposure.find(place)?.slice(from, length);
    if (kind === Kind.LongGet) return void port.startSend(target ?? NOTHING, rank, Tag.GetData, 'standard');

    const fetches = kind === Kind.Get || kind === Kind.GetAccumulate || kind === Kind.CompareAndSwap;
    const answer = fetches ? Object.assign(new Header(Kind.Reply), { from, length }) : this.done;
    if (target === undefined) Object.assign(answer, { code: REFUSED, offset: firstByte(place) });
    if (kind === Kind.LongPut) {
      return whenDone(port.startRecv(target ?? NOTHING, rank, Tag.PutData, 'put'), () => this.acknowledge());
    }

    const reply = fetches ? packetFor(length) : undefined;
    if (target !== undefined) {
      const result = reply && Region.over(reply.memory.f64, reply.at + HEADER_BYTES, length);
      const operand = (index: number): Region => Region.over(packet.f64, HEADER_BYTES + index * length, length);
      const op = OPS[header.code];
      if (kind === Kind.Put) target.unpack(0, length, packet, HEADER_BYTES);
      else if (kind === Kind.Get) target.pack(0, length, reply!.memory, reply!.at + HEADER_BYTES);
      else if (kind === Kind.CompareAndSwap) compareAndSwap(site.control, target, operand(0), operand(1), result!);
      else accumulate(site.control, target, place.type.element!, op, op === Op.NO_OP ? undefined : operand(0), result);
    }
    if (reply === undefined) this.acknowledge();
    else sendPacket(port, rank, answer, target === undefined ? 0 : length, reply);
  }
}
