import type { Communicator } from '../communicators/communicator.js';
import { ANY_SOURCE } from '../constants.js';
import { Win } from '../windows/win.js';
import type { Board } from './protocols.js';

const HOME = 0;
const WAKE_UP = 0;
const EMPTY = new Uint8Array(0);

/** A board in a window on rank 0. Wake-ups are empty messages on the window's own communicator. */
export class WindowBoard implements Board {
  readonly rank: number;
  readonly size: number;
  readonly window: Win<Float64Array>;
  private readonly row: Float64Array;
  private readonly table: Float64Array;
  /** The rows on either side of this rank's, which the epoch that writes it may not also read. */
  private readonly before: Float64Array;
  private readonly after: Float64Array;

  constructor(comm: Communicator, width: number) {
    const { rank, size } = comm;
    this.rank = rank;
    this.size = size;
    this.window = Win.allocate(comm, Float64Array, rank === HOME ? size * width : 0);
    this.row = new Float64Array(width);
    this.table = new Float64Array(size * width);
    this.before = this.table.subarray(0, rank * width);
    this.after = this.table.subarray((rank + 1) * width);
  }

  exchange(values: ArrayLike<number>): Float64Array {
    const { window, row, before, after } = this;
    for (let i = 0; i < row.length; i++) row[i] = values[i];
    window.lock(HOME);
    window.put(row, HOME, before.length);
    if (before.length > 0) window.get(before, HOME, 0);
    if (after.length > 0) window.get(after, HOME, before.length + row.length);
    window.unlock(HOME);
    return this.table;
  }

  sleep(): void {
    this.window.state.comm.recv(EMPTY, ANY_SOURCE, WAKE_UP);
  }

  wake(rank: number): void {
    this.window.state.comm.send(EMPTY, rank, WAKE_UP);
  }
}
