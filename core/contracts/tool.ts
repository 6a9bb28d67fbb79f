import type { Mpi } from '../mpi.js';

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
}

/**
 * Observes or wraps a program's calls, as the PMPI interface allows in C.
 * @group Plugins
 */
export interface Tool {
  /** Runs at the end of `init`. Subscribe to `mpi.events$` here. */
  start?(mpi: Mpi): void;
  /**
   * Runs in place of each call and returns its result. `proceed` makes the call, with other arguments if given.
   * Calls that the tool itself makes here are not intercepted.
   */
  around?(call: InterceptedCall, proceed: (args?: readonly unknown[]) => unknown): unknown;
  /** Runs at the start of `finalize`, while communication still works. */
  stop?(mpi: Mpi): void;
}
