/**
 * One rank's handle on an open file, in contiguous bytes. Views, sieving and collective buffering lie above it.
 * @group Plugins
 */
export interface DriverFile {
  /** Reads at an offset, and returns how many bytes came: fewer than asked for only at the end of the file. */
  read(into: Uint8Array, offset: number): number;
  /** Writes all the bytes at an offset. */
  write(from: Uint8Array, offset: number): void;
  /** The file's size in bytes. */
  size(): number;
  /** Cuts or extends the file. */
  resize(bytes: number): void;
  /** Makes this rank's writes durable and visible to others. */
  sync(): void;
  /** Closes the handle. */
  close(): void;
}

/**
 * An ADIO driver: what one kind of file system does differently from the generic one.
 * The plugin's name is also the path prefix that forces it.
 * @group Plugins
 */
export interface Driver {
  /** The `statfs` type numbers that select it. */
  readonly fileSystemTypes: readonly number[];
  /** Given the generic handle, returns the operations that must differ for this file. */
  open?(path: string, hints: Readonly<Record<string, string>>, generic: DriverFile): Partial<DriverFile>;
}
