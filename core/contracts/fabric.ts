import type { Memory } from '../memory/memory.js';
import type { Region } from '../memory/region.js';
import type { Job, Placement } from './launcher.js';

/**
 * Carries frames to one peer, reliably and in order. A frame is written in place: reserve, fill, commit.
 * @group Plugins
 */
export interface Link {
  /** The size of the largest frame: at least 8,192, and the same in both directions. */
  readonly maxFrame: number;
  /** Where frames are written. */
  readonly memory: Memory;
  /**
   * Finds room for a frame of at least one byte and returns its offset in `memory`, a multiple of 8. Returns -1 if
   * the link is full; this rank's doorbell then rings when there is room again.
   */
  reserve(bytes: number): number;
  /** Sends the frame that was just reserved, and wakes the peer. */
  commit(): void;
  /**
   * In place of `commit`: sends the frame with a payload, which goes straight from its array, and to the peer's
   * {@link FrameReceiver.place}. The payload is dense, and from 1 byte to 1 GiB. The link is full until it calls
   * `sent`, which it may do at once; then the array is free again.
   */
  commitWith?(payload: Region, sent: () => void): void;
}

/**
 * Where the payload of a frame goes.
 * @group Plugins
 */
export interface PayloadTarget {
  /** It may have any layout. What does not fit is dropped. */
  readonly target: Region;
  /** Called when all of the payload has come, and before the next frame from that peer. */
  complete(): void;
}

/**
 * Takes the frames that arrive on a channel.
 * @group Plugins
 */
export interface FrameReceiver {
  /**
   * Handles one frame, which begins at a multiple of 8. The memory is reused when this returns.
   * @returns True to ask for the next frame in the same poll, which a fabric may ignore.
   */
  receive(peer: number, memory: Memory, at: number, bytes: number): boolean | void;
  /** In place of `receive`: handles a frame that was sent by {@link Link.commitWith}, before its payload comes. */
  place?(peer: number, memory: Memory, at: number, bytes: number, payloadBytes: number): PayloadTarget;
}

/**
 * One device's own set of links.
 * @group Plugins
 */
export interface Channel {
  /** The link to a world rank. Keep the result: this may connect. */
  link(peer: number): Link;
  /** Hands some arrived frames to the receiver, without blocking. False only if there were none. */
  poll(): boolean;
  /** Releases the links, when no rank sends any more. */
  close?(): void;
}

/**
 * A way of moving bytes between ranks.
 * @group Plugins
 */
export interface Fabric {
  /** 0 if it cannot connect ranks `a` and `b`, where `a < b`. Otherwise the fabric with the highest number does. */
  priority(placement: Placement, a: number, b: number): number;
  /** Opens a channel. All ranks open the same names in the same order. */
  open(job: Job, name: string, receiver: FrameReceiver): Channel | Promise<Channel>;
}
