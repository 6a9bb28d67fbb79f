import type { LockMode, WindowAccess, WindowTarget } from '../../contracts/one-sided.js';
import type { MpiError } from '../../errors.js';
import { Fifo } from '../../fifo.js';
import type { Memory } from '../../memory/memory.js';
import type { Region } from '../../memory/region.js';
import type { Port } from '../../messaging/port.js';
import { pieceOf } from '../atomics.js';
import { firstByte, notAttached } from '../exposure.js';
import { Tag } from '../tags.js';
import { Header, HEADER_BYTES, INLINE_BYTES, Kind, OPS, packetFor, REFUSED, sendPacket, whenDone } from './packets.js';
import { describeType, SentTypes } from './type-cache.js';

/** Requests that may be unanswered. With the size of a packet, this bounds what an origin costs its target. */
const MOST_UNANSWERED = 32;
/** Operations that may wait for their turn before the caller does. */
const MOST_QUEUED = 4096;

/** Something that goes out in one or more packets, of which `header.from` bytes have. */
interface Outgoing {
  readonly header: Header;
  readonly bytes: number;
  /** The most that one packet covers. */
  readonly step: number;
  readonly data: Region | undefined;
  readonly access: WindowAccess | undefined;
}

/** What the origin's side needs of the window's courier. */
export interface Dispatcher {
  readonly port: Port;
  /** Asks for `advance` to be called once no device is at work. */
  revisit(party: { advance(): void }): void;
  /** Reports the failure of an operation that had completed at this rank. */
  fail(error: MpiError): void;
}

function kindOf({ kind, bytes, result }: WindowAccess): Kind {
  if (kind === 'put') return bytes > INLINE_BYTES ? Kind.LongPut : Kind.Put;
  if (kind === 'get') return bytes > INLINE_BYTES ? Kind.LongGet : Kind.Get;
  if (kind === 'compareAndSwap') return Kind.CompareAndSwap;
  return result === undefined ? Kind.Accumulate : Kind.GetAccumulate;
}

/** The origin's side of the form over messages. The target answers every request, so a flush sends nothing. */
export class MessageTarget implements WindowTarget {
  private readonly port: Port;
  private readonly queue = new Fifo<Outgoing>();
  /** The operations that wait for a `Reply`, once for each packet. */
  private readonly fetching = new Fifo<WindowAccess>();
  private readonly types = new SentTypes();
  private unanswered = 0;
  /** Operations that are not complete at this rank. */
  private unfinished = 0;
  /** Whether something that an `Unlock` could overtake may be under way. */
  private overtakable = false;

  constructor(
    private readonly dispatcher: Dispatcher,
    private readonly rank: number,
  ) {
    this.port = dispatcher.port;
  }

  start(access: WindowAccess): void {
    const { queue, types } = this;
    if (queue.length >= MOST_QUEUED) this.port.engine.waitUntil(() => queue.length < MOST_QUEUED / 2);
    const { type, bytes, origin, op } = access;
    const header = new Header(kindOf(access));
    header.slot = types.slotOf(type) ?? this.define(access);
    header.code = op === undefined ? 0 : OPS.indexOf(op);
    header.offset = access.offset;
    header.count = access.count;
    this.unfinished++;
    this.overtakable ||= header.kind === Kind.LongPut || header.kind === Kind.LongGet;
    queue.push({ header, bytes, step: op === undefined ? bytes : pieceOf(type.element!), data: origin, access });
    this.advance();
  }

  isComplete(remotely: boolean): boolean {
    return this.unfinished === 0 && (!remotely || (this.unanswered === 0 && this.queue.length === 0));
  }

  lock(mode: LockMode): void {
    this.ask(Kind.Lock, mode);
  }

  unlock(mode: LockMode): void {
    if (this.overtakable) this.port.engine.waitUntil(() => this.isComplete(true));
    this.overtakable = false;
    this.ask(Kind.Unlock, mode);
  }

  /** Sends as much as the target has room for. */
  advance(): void {
    const { queue } = this;
    while (queue.length > 0 && this.unanswered < MOST_UNANSWERED) {
      const next = queue.peek()!;
      const { header } = next;
      header.length = Math.min(next.step, next.bytes - header.from);
      const isLast = header.from + header.length === next.bytes;
      if (isLast) queue.shift();
      this.unanswered++;
      if (header.kind === Kind.LongPut) this.putLong(header, next.access!);
      else if (header.kind === Kind.LongGet) this.getLong(header, next.access!);
      else this.sendInline(next, isLast);
      header.from += header.length;
    }
  }

  answered({ kind, code, offset, count, from, length }: Header, packet: Memory): void {
    const error = code === REFUSED ? notAttached(this.rank, offset) : undefined;
    this.unanswered -= kind === Kind.Done ? count : 1;
    if (kind === Kind.Reply) {
      const access = this.fetching.shift()!;
      if (error === undefined) access.result!.unpack(from, length, packet, HEADER_BYTES);
      if (from + length === access.bytes) this.finish(access, error);
    } else if (error !== undefined) this.dispatcher.fail(error);
    this.advance();
  }

  private define({ type }: WindowAccess): number {
    const data = describeType(type);
    const header = new Header(Kind.Define);
    header.slot = this.types.assign(type);
    header.count = data.bytes;
    this.queue.push({ header, bytes: data.bytes, step: INLINE_BYTES, data, access: undefined });
    return header.slot;
  }

  private ask(kind: Kind, mode: LockMode): void {
    const header = new Header(kind);
    header.code = mode === 'exclusive' ? 1 : 0;
    this.queue.push({ header, bytes: 0, step: 0, data: undefined, access: undefined });
    this.advance();
    this.port.engine.waitUntil(() => this.isComplete(true));
  }

  private sendInline({ header, data, access }: Outgoing, isLast: boolean): void {
    const { from, length } = header;
    const compare = access?.compare;
    const bytes = data === undefined ? 0 : compare === undefined ? length : 2 * length;
    const block = packetFor(bytes);
    data?.pack(from, length, block.memory, block.at + HEADER_BYTES);
    compare?.pack(0, length, block.memory, block.at + HEADER_BYTES + length);
    sendPacket(this.port, this.rank, header, bytes, block);
    if (access?.result !== undefined) this.fetching.push(access);
    else if (access !== undefined && isLast) this.finish(access);
  }

  private putLong(header: Header, access: WindowAccess): void {
    sendPacket(this.port, this.rank, header);
    whenDone(this.port.startSend(access.origin!, this.rank, Tag.PutData, 'standard'), () => this.finish(access));
  }

  private getLong(header: Header, access: WindowAccess): void {
    const receive = this.port.startRecv(access.result, this.rank, Tag.GetData, 'get');
    sendPacket(this.port, this.rank, header);
    whenDone(receive, () => {
      this.unanswered--;
      this.finish(access, receive.sentBytes === 0 ? notAttached(this.rank, firstByte(access)) : undefined);
      this.dispatcher.revisit(this);
    });
  }

  private finish(access: WindowAccess, error?: MpiError): void {
    this.unfinished--;
    access.complete(error);
  }
}
