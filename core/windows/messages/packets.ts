// The packets of the form over messages. Each is one message: a header, and at most INLINE_BYTES of data.
import type { Memory } from '../../memory/memory.js';
import { BlockPool, type PoolBlock } from '../../memory/pool.js';
import { Region } from '../../memory/region.js';
import type { Port } from '../../messaging/port.js';
import { Op } from '../../ops/op.js';
import type { Request } from '../../requests/request.js';
import { Tag } from '../tags.js';

export const HEADER_BYTES = 48;
export const INLINE_BYTES = 16 * 1024;

export enum Kind {
  /** A piece of the description of the datatype for `slot`. `count` is the length of the whole. */
  Define,
  Put,
  /** The data follows in a message of its own, which the target receives straight into its window. */
  LongPut,
  Get,
  /** The answer is a message of its own, sent straight from the window. */
  LongGet,
  Accumulate,
  GetAccumulate,
  CompareAndSwap,
  Lock,
  Unlock,
  /** Answers the oldest request that fetches. */
  Reply,
  /** Answers a `Lock`. */
  Grant,
  /** Answers `count` requests of the other kinds. */
  Done,
}

/** `code` in an answer to a request outside a dynamic window. */
export const REFUSED = 1;

/** The operators, by their codes. */
export const OPS: readonly Op[] = Object.values(Op).filter((op) => op instanceof Op);

export class Header {
  /** The number of the target's datatype. */
  slot = 0;
  /** The operator of an accumulate, 1 for an exclusive lock, or `REFUSED`. */
  code = 0;
  offset = 0;
  count = 0;
  /** The part of the target's packed stream that this packet is about. */
  from = 0;
  length = 0;

  constructor(public kind: Kind) {}

  /** Reads the header at the start of `memory`. */
  read({ i32, f64 }: Memory): this {
    this.kind = i32[0];
    this.slot = i32[1];
    this.code = i32[2];
    this.offset = f64[2];
    this.count = f64[3];
    this.from = f64[4];
    this.length = f64[5];
    return this;
  }

  write({ i32, f64 }: Memory, at: number): void {
    i32[at >> 2] = this.kind;
    i32[(at >> 2) + 1] = this.slot;
    i32[(at >> 2) + 2] = this.code;
    i32[(at >> 2) + 3] = 0;
    f64[(at >> 3) + 2] = this.offset;
    f64[(at >> 3) + 3] = this.count;
    f64[(at >> 3) + 4] = this.from;
    f64[(at >> 3) + 5] = this.length;
  }
}

const pool = new BlockPool();

/** Room for a packet, whose data goes at `HEADER_BYTES` past its start. */
export const packetFor = (dataBytes: number): PoolBlock => pool.take(HEADER_BYTES + dataBytes);

/** Sends a packet, and takes back its room. */
export function sendPacket(port: Port, rank: number, header: Header, dataBytes = 0, block = packetFor(0)): void {
  header.write(block.memory, block.at);
  const message = Region.over(block.memory.f64, block.at, HEADER_BYTES + dataBytes);
  if (port.trySend(message, rank, Tag.Packet)) pool.give(block);
  else whenDone(port.startSend(message, rank, Tag.Packet, 'standard'), () => pool.give(block));
}

/** `note` may run inside a device, so it must start nothing. */
export function whenDone(request: Request<unknown>, note: () => void): void {
  if (request.done) note();
  else request.listener = { completed: note };
}
