import type { Datatype } from '../datatypes/datatype.js';
import type { MpiError } from '../errors.js';
import type { Region } from '../memory/region.js';
import type { TypedArray } from '../memory/typed-array.js';
import type { Op } from '../ops/op.js';

/**
 * Whether a rank that locks a window keeps all others out, or only those that would.
 * @group Programs
 */
export type LockMode = 'exclusive' | 'shared';

/**
 * A one-sided operation that the core has checked. It moves at least one byte and, unless its window is dynamic, lies
 * inside that window.
 * @group Plugins
 */
export interface WindowAccess {
  /** What it does. An `accumulate` with a `result` fetches too. */
  readonly kind: 'put' | 'get' | 'accumulate' | 'compareAndSwap';
  /** The origin of the target's first item, in bytes from the start of its window. */
  readonly offset: number;
  /** The layout of the target's items. If they are one run, it is a predefined type. */
  readonly type: Datatype;
  /** How many items the target has. */
  readonly count: number;
  /** How many packed bytes it moves or combines. */
  readonly bytes: number;
  /** The data for the target. A get has none, and nor has `Op.NO_OP`. */
  readonly origin: Region | undefined;
  /** Where the target's data goes, as it was before the operation. */
  readonly result: Region | undefined;
  /** What the target must hold for a `compareAndSwap` to replace it. */
  readonly compare: Region | undefined;
  /** The operator of an `accumulate`. */
  readonly op: Op | undefined;
  /** Call once, when `origin` is no longer needed and `result` is filled, or the operation has failed. */
  complete(error?: MpiError): void;
}

/**
 * One rank's way to another's part of a window. Its methods run outside any device, and may wait.
 * @group Plugins
 */
export interface WindowTarget {
  /** Starts an operation. Those that accumulate or swap take effect in order, and atomically for each element. */
  start(access: WindowAccess): void;
  /** Sets going whatever has been held back, since the rank is about to wait for it. */
  flush?(): void;
  /** Whether every operation so far is complete at this rank and, if `remotely`, at the target too. */
  isComplete(remotely: boolean): boolean;
  /** Returns when this rank holds the target's lock. */
  lock(mode: LockMode): void;
  /** Completes every operation at the target, and releases the lock. */
  unlock(mode: LockMode): void;
}

/**
 * What the core lends to a device that carries the operations of a window.
 * @group Plugins
 */
export interface WindowContext {
  /** This rank, among those of the window. */
  readonly rank: number;
  /** The world rank of each. */
  readonly peers: readonly number[];
  /** Each rank's own number for the window, below 8,192. No other open window of that rank has it. */
  readonly numbers: readonly number[];
  /** This rank's part; undefined if the window is dynamic. */
  readonly local: TypedArray | undefined;
  /**
   * Whether this device connects every two ranks of the window. Only then may it have locks and atomic operations of
   * its own, since other forms would not respect them.
   */
  readonly sole: boolean;
  /** The core's way to a rank: by messages, or directly to this rank itself. */
  generic(rank: number): WindowTarget;
  /** Blocks until a condition holds or the time is up, and keeps the rank's messages moving meanwhile. */
  waitUntil(condition: () => boolean, milliseconds?: number): void;
}

/**
 * A device's part in one window.
 * @group Plugins
 */
export interface DeviceWindow {
  /** The way to a rank that the device reaches, or to this rank itself if the device is `sole`. It is asked once. */
  target(rank: number): WindowTarget;
  /** Releases resources, when no rank uses the window any more. */
  close?(): void;
}

/**
 * What a device does about windows, in place of the core's form over messages.
 * @group Plugins
 */
export interface OneSided {
  /** Whether its peers load from and store to each other's windows, where those lie in `job.memory`. */
  readonly direct?: boolean;
  /** Takes part in a new window that holds some of its peers. No rank starts an operation before all have returned. */
  open?(window: WindowContext): DeviceWindow;
}
