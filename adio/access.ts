import { ANY_SOURCE, ANY_TAG, Region, UNDEFINED, type MessageBuffer, type Status } from '../core/index.js';
import { checkWhole, refuse } from './errors.js';
import type { View } from './views/view.js';

export type Operation = 'read' | 'write';

/** One checked read or write: a stream of the file's bytes in memory, and its place in a view. */
export class Access {
  /** The bytes as the file has them. A read may be cut short. */
  stream: Region;
  /** How many etypes the program asked for. */
  readonly etypes: number;
  /** Where the stream begins in the view. */
  position = 0;
  /** Whether its transfers are handed to another thread. */
  background = false;
  private readonly items: Region;

  constructor(
    readonly call: string,
    readonly operation: Operation,
    readonly view: View,
    buffer: MessageBuffer,
  ) {
    const items = (this.stream = this.items = Region.of(buffer, call));
    const { converter, unit } = view;
    const bytes = converter ? converter.inFile(items.type, call).size * items.count : items.bytes;
    this.etypes = bytes / unit;
    if (bytes % unit !== 0) {
      const problem = `The buffer takes ${bytes} bytes of the file, and the view's etype ${unit}.`;
      refuse('MPI_ERR_TYPE', problem, 'Move a whole number of etypes.', call);
    }
    if (converter) this.stream = Region.allocate(bytes);
    if (operation === 'write') converter?.encode(items, this.stream, call);
  }

  /** The file offset of its first byte. */
  get start(): number {
    return this.view.offsetOf(this.position);
  }

  /** Just past its last byte. The stream must not be empty. */
  get end(): number {
    return this.view.offsetOf(this.position + this.stream.bytes - 1) + 1;
  }

  /** Puts it at an offset, in etypes. */
  at(offset: number): this {
    const { view, call, stream } = this;
    this.position = checkWhole(offset, 'offset', call) * view.unit;
    if (view.capacity === 0 && this.operation === 'read') this.cut(0);
    else if (stream.bytes > 0 && this.position + stream.bytes > view.capacity) {
      const problem = `The view shows only ${view.capacity} bytes: its filetype is empty, or runs into its next copy.`;
      refuse('MPI_ERR_TYPE', problem, 'Give the filetype data, and an extent that spans it.', call);
    } else if (stream.bytes > 0 && !Number.isSafeInteger(Math.max(this.end, this.position + stream.bytes))) {
      refuse('MPI_ERR_ARG', `At the offset ${offset}, the data ends past byte 2^53.`, 'Use a lower offset.', call);
    }
    return this;
  }

  /** Shortens a read to the bytes that there are. */
  cut(bytes: number): void {
    if (bytes < this.stream.bytes) this.stream = this.stream.slice(0, Math.max(0, bytes));
  }

  /** Delivers what was read, and gives the status, once `moved` bytes of the stream have been. */
  complete(moved: number): Status {
    const { items, view } = this;
    let bytes = this.operation === 'write' ? items.bytes : moved;
    if (this.operation === 'read' && view.converter)
      bytes = view.converter.decode(this.stream.slice(0, moved), items, this.call);
    const count = bytes === 0 ? 0 : bytes / items.type.size;
    return { source: ANY_SOURCE, tag: ANY_TAG, count: Number.isInteger(count) ? count : UNDEFINED, bytes };
  }
}
