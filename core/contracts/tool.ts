import type { Mpi } from '../mpi.js';
import type { Request } from '../requests/request.js';
import type { Inspector, Stall } from './inspector.js';

/**
 * A call that a program makes.
 * @group Plugins
 */
export interface InterceptedCall {
  /** The method or function, such as `isend` or `waitAll`. */
  readonly name: string;
  /** The communicator, request or other object that it was called on; undefined for a function. */
  readonly target: object | undefined;
  /** The arguments. */
  readonly args: readonly unknown[];
  /** The function that the program called. With it, `Error.captureStackTrace` starts at the program's own frame. */
  readonly entry: (...args: never[]) => unknown;
}

/**
 * Observes or wraps a program's calls, as the PMPI interface allows in C.
 * @group Plugins
 */
export interface Tool {
  /** True of a tool whose copies work together. Every rank must then have it, or `init` fails. */
  readonly collective?: boolean;
  /** Runs at the end of `init`. Subscribe to `mpi.events$` here. */
  start?(mpi: Mpi, inspector: Inspector): void;
  /**
   * Runs in place of each call and returns its result. `proceed` makes the call, with other arguments if given.
   * Calls that the tool itself makes here are not intercepted.
   */
  around?(call: InterceptedCall, proceed: (args?: readonly unknown[]) => unknown): unknown;
  /** Runs when the program is first told that a request has completed: by a wait, a test, `await` or a subscription. */
  reported?(request: Request<unknown>): void;
  /**
   * Runs about ten times a second while the rank is stalled, and sooner after mail. It must not block. Read once,
   * after `start`.
   */
  stalled?(stall: Stall): void;
  /** Runs at the start of `finalize`, while communication still works. */
  stop?(mpi: Mpi): void;
}
