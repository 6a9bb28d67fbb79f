// A staging window: a circular buffer in shared memory, which one rank fills with frames and another empties.
import type { Doorbell, FrameReceiver, Link, Memory } from '../../../core/index.js';
import { APART } from './symmetric-heap.js';
import { WakeRequest } from './wake-request.js';

const WRITTEN = 0;
const READ = APART >> 2;
const WRITER_WAITS = APART + 4;
/** The bytes in front of the frames. */
export const WINDOW_HEADER = 2 * APART;
/** Each frame follows its length. */
const PREFIX = 16;
/** In place of a length: the next frame is at the start. */
const START_OVER = -1;

function footprint(bytes: number): number {
  return (PREFIX + bytes + 63) & -64;
}

/** Both ends count their positions modulo twice the size, which tells a full window from an empty one. */
class WindowEnd {
  protected readonly size: number;
  protected position = 0;

  constructor(readonly memory: Memory) {
    this.size = memory.u8.length - WINDOW_HEADER;
  }

  protected at(position: number): number {
    return WINDOW_HEADER + (position % this.size);
  }

  protected after(bytes: number): number {
    return (this.position + bytes) % (2 * this.size);
  }

  protected get untilEnd(): number {
    return this.size - (this.position % this.size);
  }
}

export class WindowWriter extends WindowEnd implements Link {
  readonly maxFrame: number = this.size / 4;
  private readonly room: WakeRequest;
  private read = 0;

  constructor(
    memory: Memory,
    private readonly reader: Doorbell,
  ) {
    super(memory);
    this.room = new WakeRequest(memory, WRITER_WAITS, []);
  }

  reserve(bytes: number): number {
    const needed = footprint(bytes);
    const skipped = needed > this.untilEnd ? this.untilEnd : 0;
    if (!this.awaitRoom(skipped + needed)) return -1;
    const words = this.memory.i32;
    if (skipped > 0) words[this.at(this.position) >> 2] = START_OVER;
    const at = this.at(this.after(skipped));
    words[at >> 2] = bytes;
    this.position = this.after(skipped + needed);
    return at + PREFIX;
  }

  commit(): void {
    Atomics.store(this.memory.i32, WRITTEN, this.position);
    this.reader.ring();
  }

  private awaitRoom(bytes: number): boolean {
    if (this.fits(bytes) || this.refresh(bytes)) return true;
    this.room.ask();
    return this.refresh(bytes);
  }

  private refresh(bytes: number): boolean {
    this.read = Atomics.load(this.memory.i32, READ);
    return this.fits(bytes);
  }

  private fits(bytes: number): boolean {
    return this.after(2 * this.size - this.read) + bytes <= this.size;
  }
}

export class WindowReader extends WindowEnd {
  private readonly room: WakeRequest;

  constructor(memory: Memory, writer: Doorbell) {
    super(memory);
    this.room = new WakeRequest(memory, WRITER_WAITS, [writer]);
  }

  /** Hands the next frame, if there is one, to the receiver. */
  read(peer: number, receiver: FrameReceiver): boolean {
    const words = this.memory.i32;
    if (Atomics.load(words, WRITTEN) === this.position) return false;
    if (words[this.at(this.position) >> 2] === START_OVER) this.position = this.after(this.untilEnd);
    const at = this.at(this.position);
    const bytes = words[at >> 2];
    this.position = this.after(footprint(bytes));
    receiver.receive(peer, this.memory, at + PREFIX, bytes);
    Atomics.store(words, READ, this.position);
    this.room.grant();
    return true;
  }
}
