import type { Communicator } from '../communicators/communicator.js';
import type { Info } from '../communicators/info.js';
import type { Settings } from '../settings/setting.js';
import type { FileTransfer, SystemCalls, RunningTransfer } from './system-calls.js';

/**
 * What a driver is told of a file that its ranks are opening together.
 * @group Plugins
 */
export interface FileContext {
  /** The file's ranks, in a communicator that is the file's own. */
  readonly comm: Communicator;
  /** Those ranks, grouped by node. */
  readonly nodes: readonly (readonly number[])[];
  /** The path, without a prefix. */
  readonly path: string;
  /** The access mode, with `O_CREAT` and `O_EXCL` if the program asked for them. */
  readonly flags: number;
  /** The only way to the operating system. */
  readonly system: SystemCalls;
  /**
   * The hints in force, parsed, which `setInfo` updates in place. A driver publishes what it finds, such as a file's
   * real striping, by assigning the same values on every rank.
   */
  readonly hints: Record<string, string | number | boolean>;
  /** Runs an action on every rank, and returns once all have. If it throws on any, it throws on all. */
  together<T>(action: () => T): T;
}

/**
 * What all ranks know of a collective read or write before any data moves.
 * @group Plugins
 */
export interface CollectiveAccess {
  /** Which way the data goes. */
  readonly operation: 'read' | 'write';
  /** The lowest offset that any rank touches. */
  readonly start: number;
  /** Just past the highest. */
  readonly end: number;
  /** The data of all ranks. */
  readonly bytes: number;
  /** About how many runs of adjacent bytes that is, counting each rank's by themselves. */
  readonly runs: number;
  /** Whether the span of one rank reaches into another's. */
  readonly interleaved: boolean;
  /** Whether ranks that worked alone would be free to sieve. */
  readonly sievable: boolean;
  /** The ranks that `cb_nodes` and `cb_config_list` allow to aggregate, dealt round the nodes. */
  readonly aggregators: readonly number[];
}

/**
 * Bytes of a file that one aggregator serves in a collective call.
 * @group Plugins
 */
export interface FileDomain {
  /** The rank that serves it. */
  readonly aggregator: number;
  /** Its first byte. */
  readonly start: number;
  /** Just past its last. */
  readonly end: number;
  /** If given, the domain is only the first `length` of every `stride` bytes from `start`. */
  readonly cycle?: {
    /** The bytes of each piece. */
    readonly length: number;
    /** The distance between pieces. */
    readonly stride: number;
  };
}

/**
 * One rank's handle on an open file, in contiguous bytes. Views, sieving and two-phase I/O lie above it.
 *
 * `resize`, `preallocate` and `sync` are called on every rank once all have finished their transfers, and the
 * ranks agree on the outcome afterwards. One that communicates must not throw before it has.
 * @group Plugins
 */
export interface DriverFile {
  /** Reads at most 1 GiB, and returns how many bytes came: fewer than asked for only at the end of the file. */
  read(into: Uint8Array, offset: number): number;
  /** Writes all of at most 1 GiB. */
  write(from: Uint8Array, offset: number): void;
  /** Starts a transfer in the background. A driver that replaces `read` or `write` loses the generic one. */
  start?(transfer: FileTransfer): RunningTransfer;
  /** The file's size in bytes. */
  size(): number;
  /** Cuts or extends the file. In the generic one, rank 0 acts for all. */
  resize(bytes: number): void;
  /** Reserves storage for the file's first bytes. In the generic one, rank 0 acts for all. */
  preallocate(bytes: number): void;
  /** Makes this rank's writes durable, and lets it see those that others synced earlier. */
  sync(): void;
  /** Closes the handle, without waiting for other ranks. They agree on the outcome afterwards. */
  close(): void;
  /**
   * Makes an access that others must see at once, and that must see theirs: one in atomic mode, or one that rewrites
   * holes. No other rank writes those bytes meanwhile. A driver with a cache drops it before and flushes it after.
   */
  coherently<T>(operation: 'read' | 'write', access: () => T): T;
  /** Whether a collective call goes through aggregators, when the hints leave that open. All ranks must agree. */
  aggregates(access: CollectiveAccess): boolean;
  /** Shares out the span of a call: domains that cover it, no byte twice, and the same on all ranks. */
  domains(access: CollectiveAccess): readonly FileDomain[];
  /** How many bytes could move in the time that one more call takes. Sieving bridges holes that cost less. */
  readonly callCost: number;
  /** Whether holes may be read and written back, in sieving and by aggregators. The same on all ranks. */
  readonly rewritesHoles: boolean;
  /** If not 0, no sieving buffer crosses a multiple of it. */
  readonly boundary: number;
}

/**
 * An ADIO driver: what one kind of file system does differently from the generic one.
 * The plugin's name is also the path prefix that forces it.
 * @group Plugins
 */
export interface Driver {
  /** The `statfs` type numbers that select it. */
  readonly fileSystemTypes: readonly number[];
  /** Hints of its own, and generic ones that it redefines. They count only when a file is opened. */
  readonly hints?: Settings;
  /** Defaults that differ from the generic ones. */
  defaultHints?(nodes: readonly (readonly number[])[]): Info;
  /**
   * Opens the file on every rank, or throws on every rank, and returns the descriptor. In `generic`, rank 0 creates
   * the file if `flags` say so, and then all open it.
   */
  open?(context: FileContext, generic: (flags: number) => number): number;
  /**
   * Given the generic handle on that descriptor, returns the members that must differ. It runs on every rank, and the
   * ranks agree on the outcome afterwards.
   */
  adapt?(generic: DriverFile, context: FileContext, descriptor: number): Partial<DriverFile>;
}
