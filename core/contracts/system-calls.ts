import type { TypedArray } from '../memory/typed-array.js';

/**
 * Packed bytes in memory, and the runs of a file that they go to or come from.
 * @group Plugins
 */
export interface FileTransfer {
  /** Which way they go. */
  readonly operation: 'read' | 'write';
  /** The memory. */
  readonly data: TypedArray;
  /** The byte of `data` at which the first run's data lies. */
  readonly at: number;
  /** Four numbers for each group of evenly spaced runs: offset, length, count and stride. */
  readonly runs: Float64Array;
}

/**
 * A transfer that goes on in the background.
 * @group Plugins
 */
export interface RunningTransfer {
  /**
   * Undefined while it goes on, and then the bytes moved, which are fewer than asked for only at the end of the file.
   * It throws if the transfer failed.
   */
  poll(): number | undefined;
  /** Blocks until it is over or the time is up. It may return early. */
  wait?(milliseconds: number): void;
  /** Takes it back, for the rank to make by `read` or `write`. False if it has begun. */
  withdraw?(): boolean;
}

/**
 * Every call that MPI-IO makes to the operating system. A failure is thrown as Node's `fs` throws it: an `Error` whose
 * `code` is a name such as `ENOSPC`.
 * @group Plugins
 */
export interface SystemCalls {
  /** Opens a file with the flags of `fs.constants`, and returns its descriptor. A new file gets 0o666 less the umask. */
  open(path: string, flags: number): number;
  /** Closes a descriptor. */
  close(descriptor: number): void;
  /** One `pread`, which may be short. It gives 0 at the end of the file. */
  read(descriptor: number, into: Uint8Array, offset: number): number;
  /** One `pwrite`, which may be short. */
  write(descriptor: number, from: Uint8Array, offset: number): number;
  /** Starts a transfer on another thread. Without it, nonblocking calls go through `read` and `write` at once. */
  start?(descriptor: number, transfer: FileTransfer): RunningTransfer;
  /** The file's size, and the size of block that its file system prefers. */
  stat(descriptor: number): {
    /** In bytes. */
    size: number;
    /** In bytes. */
    blockSize: number;
  };
  /** Cuts or extends a file. */
  truncate(descriptor: number, size: number): void;
  /** Reserves storage for a file's first bytes, and extends it to them. False if the system cannot. */
  allocate(descriptor: number, size: number): boolean;
  /** Waits until what was written is on the storage device. */
  sync(descriptor: number): void;
  /** Removes a file. */
  unlink(path: string): void;
  /** The `statfs` type number of the file system that holds a path. */
  fileSystemType(path: string): number;
  /** Where a symbolic link points. */
  readLink(path: string): string;
  /** Waits for an `fcntl` lock that belongs to the descriptor, or releases it. A length of 0 has no end. */
  lock(descriptor: number, mode: 'shared' | 'exclusive' | 'unlock', offset: number, length: number): void;
  /** An `ioctl` that reads or fills a record. */
  control(descriptor: number, request: number, record: Uint8Array): void;
  /** Reads an extended attribute, and returns its length. */
  getAttribute(descriptor: number, name: string, into: Uint8Array): number;
}
