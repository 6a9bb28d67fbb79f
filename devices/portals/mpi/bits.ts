// How MPI uses the 64 match bits: 3 for the protocol, 13 for the context, 16 for the sender and 32 for the tag.
import { ANY_SOURCE, ANY_TAG, type Envelope } from '../../../core/index.js';
import { Entry, type Owner } from '../nic/entry.js';
import type { Incoming } from '../nic/messages.js';

export const MAX_RANKS = 2 ** 16;
const SOURCE_BITS = MAX_RANKS - 1;
const PROTOCOL_SHIFT = 29;

/** The upper two bits say what is kept of an unexpected message: its data, only its header, or nothing. */
export const enum Protocol {
  /** The whole message. */
  Short,
  /** The start of a long message, whose rest the receiver gets. */
  Rendezvous,
  /** Only the envelope; the receiver gets the data. */
  Pull,
  /** A whole long message, which the receiver gets again if it was unexpected. */
  EagerLong,
  /** A whole long message whose receive is promised to be posted. */
  Ready,
}

/** The names of the protocols in events. */
export const PROTOCOL_NAMES = ['short', 'rendezvous', 'pull-request', 'eager-long', 'ready'];

/** MPI's portal table. With a portal for each context, they follow `Receive`. */
export const enum PortalId {
  Read,
  Ack,
  Signal,
  Window,
  Receive,
}

export function highBits(protocol: Protocol, context: number, source: number): number {
  return (protocol << PROTOCOL_SHIFT) | (context << 16) | source;
}

export const protocolOf = ({ high }: Incoming): Protocol => high >>> PROTOCOL_SHIFT;
export const contextOf = ({ high }: Incoming): number => (high >> 16) & 0x1fff;

/** Whether the receiver keeps the data of an unexpected message, which is what credit pays for. */
export const isBuffered = (protocol: Protocol): boolean => protocol <= Protocol.Rendezvous;

/** Whether the put holds only part of the message. It then gives the full size as its offset. */
export const isPartial = (protocol: Protocol): boolean =>
  protocol === Protocol.Rendezvous || protocol === Protocol.Pull;

export function sizeOf(message: Incoming): number {
  return isPartial(protocolOf(message)) ? message.offset : message.length;
}

/** The entry of a receive, which takes any protocol. */
export function receiveEntry({ peer, context, tag }: Envelope, owner: Owner, note: unknown): Entry {
  const anySource = peer === ANY_SOURCE;
  const high = highBits(0, context, anySource ? 0 : peer);
  const ignoreHigh = (7 << PROTOCOL_SHIFT) | (anySource ? SOURCE_BITS : 0);
  return new Entry(ANY_SOURCE, high, tag, ignoreHigh, tag === ANY_TAG ? -1 : 0, owner, note);
}

/** An entry that takes every message of `protocol` and of the one after it. */
export function catchAllEntry(protocol: Protocol.Short | Protocol.Pull, owner: Owner, note?: unknown): Entry {
  return new Entry(ANY_SOURCE, highBits(protocol, 0, 0), 0, 2 ** (PROTOCOL_SHIFT + 1) - 1, -1, owner, note);
}
