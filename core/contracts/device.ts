import type { Region } from '../memory/region.js';
import type { EventSink } from './events.js';
import type { Channel, FrameReceiver } from './fabric.js';
import type { Job, Placement } from './launcher.js';
import type { OneSided } from './one-sided.js';

/**
 * What a message is matched by.
 * @group Plugins
 */
export interface Envelope {
  /** The other side's world rank. In a receive it may be `ANY_SOURCE`. */
  readonly peer: number;
  /** The receiver's number for the communicator, below 8,192. It is never a wildcard. */
  readonly context: number;
  /** From 0 to `TAG_UB`. In a receive it may be `ANY_TAG`. */
  readonly tag: number;
}

/**
 * A synchronous send completes only once a receive has matched it; a ready send promises that one is posted.
 * The core turns a buffered send into a standard one.
 * @group Plugins
 */
export type SendMode = 'standard' | 'synchronous' | 'ready';

/**
 * A send that a device must carry out.
 * @group Plugins
 */
export interface SendOperation extends Envelope {
  /** The message. */
  readonly data: Region;
  /** When the send may complete. */
  readonly mode: SendMode;
  /** Call once, when `data` is no longer needed and the mode allows it. */
  complete(): void;
}

/**
 * A receive that waits for its message.
 * @group Plugins
 */
export interface ReceiveOperation extends Envelope {
  /** The buffer, or undefined for a receive that makes one to fit its message. */
  readonly data: Region | undefined;
  /**
   * Call once, on a match, with the message's sender, tag and full size. Returns where the message goes. If that is
   * shorter than the message, fill it and drop the rest: the core reports the truncation.
   */
  accept(peer: number, tag: number, bytes: number): Region;
  /** Call once, when the data is in place. */
  complete(): void;
}

/**
 * A message that came before its receive.
 * @group Plugins
 */
export interface Arrival extends Envelope {
  /** Its size. */
  readonly bytes: number;
  /** Starts moving it into a receive, which must be accepted and, now or later, completed. */
  deliver(receive: ReceiveOperation): void;
}

/**
 * The core's matching, for a device that has none of its own. Offer each peer's messages in the order they were sent.
 * @group Plugins
 */
export interface MatchQueues {
  /** Removes and returns the earliest posted receive that matches a message. */
  match(peer: number, context: number, tag: number): ReceiveOperation | undefined;
  /** Keeps a message that `match` found no receive for. */
  hold(arrival: Arrival): void;
  /** Whether a receive is posted in a context, which makes it worth reading on after a match. */
  expects(context: number): boolean;
}

/**
 * The matching of a device that does its own. It is given every receive that one of its peers could satisfy.
 * A receive from `ANY_SOURCE` also waits in the core's queues, and whichever side matches first keeps it.
 * @group Plugins
 */
export interface Matcher {
  /** Matches a receive with the earliest unexpected message, or else posts it, in one step. */
  post(receive: ReceiveOperation): void;
  /** Takes back a posted receive. False if a message has claimed it, in which case it completes as usual. */
  withdraw(receive: ReceiveOperation): boolean;
  /** Finds the earliest unexpected message that fits. With `claim`, no other receive or probe finds it again. */
  probe(pattern: Envelope, claim: boolean): Arrival | undefined;
}

/**
 * A protocol at work on one rank. The core never re-enters it: completing an operation starts no other.
 * Messages from a rank to itself do not reach a device.
 * @group Plugins
 */
export interface Endpoint {
  /** Starts a send without blocking. Messages to one peer must be matched in the order they were started. */
  send(send: SendOperation): void;
  /** A shortcut that needs no operation: sends a standard message outright, or returns false having done nothing. */
  trySend?(peer: number, context: number, tag: number, data: Region): boolean;
  /** Forgets a send that has not left this rank. False if it is too late. */
  cancel?(send: SendOperation): boolean;
  /**
   * Advances without blocking, and says whether anything happened. After a false the rank may sleep, so whatever
   * later gives this endpoint work must ring the rank's doorbell. A channel does so by itself.
   */
  poll(): boolean;
  /** Present if the device matches by itself. At most one such device can be in use at a time. */
  readonly matcher?: Matcher;
  /** Present if the device has a way of its own with windows. Without one they work over its messages. */
  readonly oneSided?: OneSided;
  /** Releases resources, after every rank has entered `finalize` and this one's last send has completed. */
  close?(): void;
}

/**
 * What the core lends to a device.
 * @group Plugins
 */
export interface DeviceContext {
  /** The job, with its shared memory and doorbells. */
  readonly job: Job;
  /** The world ranks that this rank reaches through the device. There may be none. */
  readonly peers: readonly number[];
  /** The core's matching. */
  readonly queues: MatchQueues;
  /** Where protocol steps are published. */
  readonly events: EventSink;
  /** Opens the device's channel, over the best fabric to each peer. The core closes it. */
  connect(receiver: FrameReceiver): Promise<Channel>;
}

/**
 * A protocol: how sends meet receives, and when data moves.
 * @group Plugins
 */
export interface Device {
  /** 0 if it cannot connect ranks `a` and `b`, where `a < b`. Otherwise the device with the highest number does. */
  priority(placement: Placement, a: number, b: number): number;
  /** Starts the protocol. If any two ranks use a device, all ranks open it, in the same order. */
  open(context: DeviceContext): Endpoint | Promise<Endpoint>;
}
