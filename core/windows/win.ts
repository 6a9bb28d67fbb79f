import type { Communicator } from '../communicators/communicator.js';
import type { Group } from '../communicators/group.js';
import { copyInfo, type Info } from '../communicators/info.js';
import { Attributes, type Keyval } from '../communicators/keyval.js';
import { PROC_NULL } from '../constants.js';
import { MpiError } from '../errors.js';
import type { TypedArray, TypedArrayClass } from '../memory/typed-array.js';
import type { Blueprint } from './blueprint.js';
import { allocated, checkArray, dynamic, overArray, shared } from './creation.js';
import type { WindowFlavor, WindowOptions } from './creation.js';
import { DynamicExposure } from './exposure.js';
import { waitAtMost } from './routes.js';
import { WindowState } from './state.js';
import { WindowSynchronization } from './synchronization.js';

/** How long the end of a `using` block waits for the other ranks, in milliseconds. */
const DISPOSAL_PATIENCE = 2000;

/**
 * Memory that the ranks of a communicator open to each other's one-sided operations. Calls that make one are collective.
 * @typeParam T - The class of this rank's part.
 * @group Programs
 */
export class Win<T extends TypedArray = TypedArray> extends WindowSynchronization implements Disposable {
  /** This rank's part. It is empty in a dynamic window. */
  readonly local: T;
  /** The ranks that have a part. */
  readonly group: Group;
  /** Which call made it. */
  readonly flavor: WindowFlavor;
  /** The bytes in one unit of a displacement into this rank's part. */
  readonly dispUnit: number;
  /** A label for people, local to this rank. */
  name = '';
  private readonly attributes = new Attributes<Win>(this);
  private hints: Record<string, string>;

  private constructor(
    flavor: WindowFlavor,
    options: WindowOptions,
    blueprint: Blueprint,
    private readonly sharedParts?: readonly TypedArray[],
  ) {
    super(new WindowState(blueprint));
    const { comm, parts } = blueprint;
    this.local = (parts[comm.rank].data ?? new Uint8Array(0)) as T;
    this.group = comm.group;
    this.flavor = flavor;
    this.hints = copyInfo(options.hints ?? {}, 'Win');
    this.dispUnit = parts[comm.rank].unit;
  }

  /** Makes a window of new, zeroed memory, which the ranks of a node reach directly. Lengths may differ by rank. */
  static allocate<T extends TypedArray>(
    comm: Communicator,
    type: TypedArrayClass<T>,
    length: number,
    options: WindowOptions = {},
  ): Win<T> {
    return new Win('allocate', options, allocated(comm, type, length, options));
  }

  /** Makes a window of an array on each rank. Others reach it directly if it is from `mpi.alloc`, and else by messages. */
  static create<T extends TypedArray>(comm: Communicator, array: T, options: WindowOptions = {}): Win<T> {
    return new Win('create', options, overArray(comm, array, options));
  }

  /** Like `allocate`, among ranks that share memory. The parts follow each other, and `sharedQuery` gives any of them. */
  static allocateShared<T extends TypedArray>(
    comm: Communicator,
    type: TypedArrayClass<T>,
    length: number,
    options: WindowOptions = {},
  ): Win<T> {
    return new Win('shared', options, ...shared(comm, type, length, options));
  }

  /** Makes a window with no memory, to which each rank may `attach` arrays. Its displacements are addresses. */
  static createDynamic(comm: Communicator, options: Omit<WindowOptions, 'dispUnit'> = {}): Win {
    return new Win('dynamic', options, dynamic(comm, options));
  }

  /** A rank's part of a shared window, to load from and store to. `PROC_NULL` gives the first that is not empty. */
  sharedQuery(rank: number): T {
    const parts = this.sharedParts as readonly T[] | undefined;
    this.state.admitTarget(rank, 'sharedQuery');
    if (parts === undefined) refuseFlavor('allocateShared', 'sharedQuery');
    return rank === PROC_NULL ? (parts.find(({ length }) => length > 0) ?? parts[0]) : parts[rank];
  }

  /** Adds an array to a dynamic window. Returns the address of its first byte, for other ranks to use as `disp`. */
  attach(array: TypedArray): number {
    return attachments(this.state, 'attach').attach(checkArray(array, 'attach'));
  }

  /** Takes an array out of a dynamic window. */
  detach(array: TypedArray): void {
    attachments(this.state, 'detach').detach(array);
  }

  /** The value kept under a key, if any. */
  getAttr<V>(key: Keyval<V, Win>): V | undefined {
    return this.attributes.get(key);
  }

  /** Keeps a value under a key, deleting the one that was there. */
  setAttr<V>(key: Keyval<V, Win>, value: V): void {
    this.state.admit('setAttr');
    this.attributes.set(key, value);
  }

  /** Deletes the value kept under a key. */
  deleteAttr(key: Keyval<unknown, Win>): void {
    this.attributes.delete(key);
  }

  /** A copy of its hints. tsmpi keeps them for libraries, and acts on none. */
  getInfo(): Record<string, string> {
    return { ...this.hints };
  }

  /** Adds or replaces hints. */
  setInfo(info: Info): void {
    this.hints = { ...this.hints, ...copyInfo(info, 'setInfo') };
  }

  /** Deletes its attributes, waits for all ranks, and releases the window. This rank's epochs must have ended. */
  free(): void {
    const { state } = this;
    state.admit('free');
    // First, since a library's handler may end an epoch of its own.
    this.attributes.clear();
    if (!state.disposing) {
      state.epochs.requireNone('free');
      state.epochs.requireUnexposed('free');
    }
    const all = state.finish();
    waitAtMost(state.engine, () => all.done, state.disposing ? DISPOSAL_PATIENCE : Infinity);
    if (all.done) state.release();
  }

  /**
   * Ends this rank's epochs and frees the window, unless that has been done. It waits two seconds at most for the other
   * ranks, which may never come if this one is leaving with an error; after that it serves them in the background.
   */
  [Symbol.dispose](): void {
    this.state.disposing = true;
    if (!this.state.freed) this.free();
  }
}

function refuseFlavor(maker: string, call: string): never {
  throw new MpiError('MPI_ERR_RMA_FLAVOR', 'The window is of another flavor.', `Make it with Win.${maker}.`, { call });
}

function attachments(state: WindowState, call: string): DynamicExposure {
  state.admit(call);
  const { exposure } = state.routes;
  return exposure instanceof DynamicExposure ? exposure : refuseFlavor('createDynamic', call);
}
