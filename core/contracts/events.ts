import type { Datatype } from '../datatypes/datatype.js';
import type { Op } from '../ops/op.js';
import type { Win } from '../windows/win.js';
import type { LockMode } from './one-sided.js';

/**
 * One step of a device's protocol.
 * @group Programs
 */
export interface ProtocolEvent {
  /** Tells the kinds of event apart. */
  readonly type: 'protocol';
  /** The device that took the step. */
  readonly device: string;
  /** The step, in the device's own words, such as `eager` or `clear-to-send`. */
  readonly step: string;
  /** Whether something left this rank, reached it, or happened within it. */
  readonly direction: 'out' | 'in' | 'local';
  /** The other side's world rank. */
  readonly peer: number;
  /** The bytes of the program's data that the step carried or announced. */
  readonly bytes: number;
}

/**
 * The end of a send or a receive, a collective's own included.
 * @group Programs
 */
export interface CompletionEvent {
  /** Tells the kinds of event apart. */
  readonly type: 'completion';
  /** Which side this is. */
  readonly operation: 'send' | 'recv';
  /** The other side's world rank. */
  readonly peer: number;
  /** The message's tag. */
  readonly tag: number;
  /** The message's size. */
  readonly bytes: number;
  /** Whether the message belongs to a collective operation and not to the program. */
  readonly collective: boolean;
}

/**
 * A send has started, or a receive has met its message. Between two ranks, the nth send with some `context` and `tag`
 * belongs to the nth such receive. The library's own messages, such as those of windows, have none.
 * @group Programs
 */
export interface EnvelopeEvent extends Omit<CompletionEvent, 'type'> {
  /** Tells the kinds of event apart. */
  readonly type: 'envelope';
  /** Stands for the communicator. Both sides of a message see the same number. */
  readonly context: number;
}

/**
 * The start of a collective operation.
 * @group Programs
 */
export interface CollectiveEvent {
  /** Tells the kinds of event apart. */
  readonly type: 'collective';
  /** The operation, such as `allreduce`. */
  readonly operation: string;
  /** The algorithm that serves it. */
  readonly algorithm: string;
}

/**
 * By what right a rank accesses a target's window: a fence, a `start`, or a lock.
 * @group Programs
 */
export type Epoch = 'fence' | 'start' | LockMode;

/**
 * The start of a one-sided operation, at its origin.
 * @group Programs
 */
export interface AccessEvent {
  /** Tells the kinds of event apart. */
  readonly type: 'access';
  /** The window. */
  readonly window: Win;
  /** The method that was called, such as `rput` or `fetchAndOp`. */
  readonly call: string;
  /** The target's rank in the window. */
  readonly target: number;
  /** The target's world rank. */
  readonly peer: number;
  /** The epoch that it belongs to. */
  readonly epoch: Epoch;
  /** The operator, if it accumulates. */
  readonly op: Op | undefined;
  /** The origin of the target's first item, in bytes from the start of its part. */
  readonly offset: number;
  /** The layout of the target's items. */
  readonly datatype: Datatype;
  /** How many items the target has. */
  readonly count: number;
  /** The lowest byte of those items. */
  readonly start: number;
  /** Just past the highest. */
  readonly end: number;
  /** How many bytes it moves or combines. */
  readonly bytes: number;
}

/**
 * A transfer between this rank and a file, once it is over.
 * @group Programs
 */
export interface FileEvent {
  /** Tells the kinds of event apart. */
  readonly type: 'file';
  /** Which way the data went. */
  readonly operation: 'read' | 'write';
  /** Whether it went run by run, through a sieving buffer, or through this rank as an aggregator. */
  readonly method: 'direct' | 'sieve' | 'twoPhase';
  /** The file, without a prefix. */
  readonly path: string;
  /** The first byte. */
  readonly offset: number;
  /** The bytes moved, holes that were bridged included. */
  readonly bytes: number;
  /** In two-phase I/O, the exchange kernel; none if the ranks reach the aggregator's buffer in shared memory. */
  readonly kernel?: string;
}

/**
 * The place in a file that the shared pointer has given to a read or a write, before any data moves.
 * @group Programs
 */
export interface SharedPointerEvent {
  /** Tells the kinds of event apart. */
  readonly type: 'sharedPointer';
  /** The file, without a prefix. */
  readonly path: string;
  /** Where this rank's data begins, in etypes of its view. */
  readonly offset: number;
}

/**
 * Something that happened on this rank. Later versions may add kinds.
 * @group Programs
 */
export type MpiEvent =
  ProtocolEvent | EnvelopeEvent | CompletionEvent | CollectiveEvent | AccessEvent | FileEvent | SharedPointerEvent;

/**
 * Where a plugin publishes to `mpi.events$`. Test `observed` before building an event.
 * @group Plugins
 */
export interface EventSink {
  /** Whether anyone is subscribed. */
  readonly observed: boolean;
  /** Hands an event to the subscribers. */
  next(event: MpiEvent): void;
}
