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
  /** Which side completed. */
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
 * Something that happened on this rank. Later versions may add kinds.
 * @group Programs
 */
export type MpiEvent = ProtocolEvent | CompletionEvent | CollectiveEvent;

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
