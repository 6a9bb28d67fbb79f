// The frames that software Portals interfaces exchange.
//
// A frame begins with four words: a route, 64 match bits, and the handle that an answer must quote. A put that fits
// one frame and has neither offset nor header data needs no more. Any other adds its length, offset and header data.
import { Region, type Memory } from '../../../core/index.js';

export const SHORT_HEADER = 16;
export const LONG_HEADER = 40;
/** The bit of a route that announces the long header. */
export const EXTENDED = 8;

export const enum Kind {
  Put,
  Get,
  Atomic,
  FetchAtomic,
  Ack,
  Reply,
  /** The next piece of the sender's latest put or reply. */
  Chunk,
}

/** What became of a request. An answer carries it in place of the upper match bits. */
export const enum Outcome {
  Matched,
  Overflowed,
  Dropped,
  Disabled,
  /** The entry gives no acknowledgements. The initiator only stops waiting for one. */
  Withheld,
}

/** The portal tables of a rank. MPI has its own, so a program cannot disturb it. */
export const enum TableId {
  Mpi,
  Matching,
  NonMatching,
}

/** The size of an access control list. */
export const COOKIES = 16;

/** Packs where a request goes into one word. `portal` takes 14 bits and `atomic` 8. */
export function routeOf(kind: Kind, table: TableId, portal: number, cookie = 0, atomic = 0): number {
  return kind | (table << 4) | (cookie << 6) | (portal << 10) | (atomic << 24);
}

export const kindOf = (route: number): Kind => route & 7;
export const tableOf = (route: number): TableId => (route >> 4) & 3;
export const cookieOf = (route: number): number => (route >> 6) & (COOKIES - 1);
export const portalOf = (route: number): number => (route >> 10) & 0x3fff;
export const atomicOf = (route: number): number => route >>> 24;

/** Reads a size. A small one comes back as an integer, which V8 stores in a field without allocating. */
export function sizeAt(memory: Memory, at: number): number {
  const size = memory.f64[at >> 3];
  return size < 2 ** 30 ? size | 0 : size;
}

/** The memory of a descriptor, as a stream of bytes. */
export type Bytes = Pick<Region, 'bytes' | 'pack' | 'unpack'>;

export const NO_BYTES = Region.over(new Uint8Array(0), 0, 0);
