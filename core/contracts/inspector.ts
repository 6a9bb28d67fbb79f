import type { Envelope } from './device.js';
import type { BaseCommunicator } from '../communicators/base.js';
import type { Request } from '../requests/request.js';
import type { Job } from './launcher.js';

/**
 * Something that a rank waits for, or a message that waits for the rank.
 * @group Plugins
 */
export interface PendingOperation {
  /** `message` has arrived and has no receive. `other` is any wait that the core cannot describe. */
  readonly kind: 'send' | 'recv' | 'probe' | 'collective' | 'message' | 'other';
  /** Its communicator. */
  readonly comm?: BaseCommunicator;
  /** The other side's world rank, or `ANY_SOURCE`. */
  readonly peer?: number;
  /** The tag, or `ANY_TAG`. In a collective, a number that the same call has on every rank. */
  readonly tag?: number;
  /** The size of a send or a message. */
  readonly bytes?: number;
  /** The name of a collective call. */
  readonly call?: string;
  /** The request that the program waits for, of which this may be one part. */
  readonly request?: Request<unknown>;
  /** What the request's `then` was given to call. V8 can tell from it where an `await` stands. */
  readonly resume?: (value: never) => unknown;
}

/**
 * A rank that waits, has just polled in vain, and has nothing but MPI to wake it.
 * @group Plugins
 */
export interface Stall {
  /** True inside a blocking call, which is then on the stack. Otherwise the event loop holds only awaited requests. */
  readonly blocked: boolean;
  /** Changes whenever a poll finds work. */
  readonly moves: number;
  /** Changes whenever a wait ends or a request completes. Tools' mail does not count. */
  readonly progress: number;
  /** What the rank waits for. */
  pending(): PendingOperation[];
}

/**
 * Carries values between the ranks' copies of a tool, apart from all of the program's messages.
 * @group Plugins
 */
export interface ToolMail<T> {
  /** Sends without blocking. The value arrives after those sent earlier, and after the envelopes of earlier sends. */
  send(to: number, value: T): void;
}

/**
 * What a tool can see of its rank beyond MPI's own calls.
 * @group Plugins
 */
export interface Inspector {
  /** The job. */
  readonly job: Job;
  /** The names of the devices that carry messages between any ranks of the job. */
  readonly devices: readonly string[];
  /** Names a communicator alike on all its ranks. The name can recur only once all of them have freed it. */
  identify(comm: BaseCommunicator): string;
  /** The world ranks of a communicator, and of the other side of an intercommunicator. */
  ranksOf(comm: BaseCommunicator): {
    /** This rank's side. */
    readonly local: readonly number[];
    /** The other side, if there is one. */
    readonly remote?: readonly number[];
  };
  /** A request is `reported` once the program has been told that it is complete. */
  stateOf(request: Request<unknown>): 'active' | 'complete' | 'reported';
  /** How many collective calls this rank has begun on a communicator. One that was refused outright does not count. */
  collectivesOn(comm: BaseCommunicator): number;
  /** Tells a listener of each receive that starts, apart from those of collectives. It may only take note. */
  onReceive(listener: (receive: Request<unknown>) => void): void;
  /** The world rank and tag of the message that such a receive has matched, also if it failed. */
  matchOf(receive: Request<unknown>): Pick<Envelope, 'peer' | 'tag'> | undefined;
  /** The program's messages that no receive has matched. Of a device that matches by itself, each peer's first. */
  unexpected(): PendingOperation[];
  /** Starts to count the receives that have matched and are not complete, and returns what reads the count. */
  countArriving(): () => number;
  /** Opens mail, in the `start` of a collective tool. `receive` runs when the rank polls, and must not block. */
  openMail<T>(receive: (from: number, value: T) => void): ToolMail<T>;
  /** Blocks until a condition holds, which mail must bring about. */
  waitUntil(condition: () => boolean): void;
}
