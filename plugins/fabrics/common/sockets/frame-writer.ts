import type { Memory, Region } from '../../../../core/index.js';
import { bytesOf, ENDED, GOODBYE, PREFIX_BYTES, spanOf, type Stream } from './wire.js';

interface Payload {
  readonly data: Region;
  readonly sent: () => void;
  written: number;
}

/** Holds frames for one peer until its stream takes them, which it does together if there are several. */
export class FrameWriter {
  private start = 0;
  private end = 0;
  private payload: Payload | undefined = undefined;

  constructor(private readonly memory: Memory) {}

  get empty(): boolean {
    return this.start === this.end && this.payload === undefined;
  }

  reserve(bytes: number): number {
    const { u8, i32 } = this.memory;
    if (this.payload !== undefined || this.end + spanOf(bytes) > u8.length) return -1;
    i32[this.end >> 2] = bytes;
    i32[(this.end >> 2) + 1] = 0;
    return this.end + PREFIX_BYTES;
  }

  commit(): void {
    this.end += spanOf(this.memory.i32[this.end >> 2]);
  }

  commitWith(data: Region, sent: () => void): void {
    this.memory.i32[(this.end >> 2) + 1] = data.bytes;
    this.commit();
    this.payload = { data, sent, written: 0 };
  }

  /** Adds the last thing that the stream carries. False if there is no room yet. */
  goodbye(): boolean {
    if (this.reserve(0) < 0) return false;
    this.memory.i32.fill(GOODBYE, this.end >> 2, (this.end >> 2) + 2);
    this.end += PREFIX_BYTES;
    return true;
  }

  /** Writes what the stream takes. If it has ended, all is dropped: the reading side finds out why. */
  flush(stream: Pick<Stream, 'write'>): void {
    const { payload } = this;
    if (this.start < this.end) {
      const taken = stream.write(this.memory.u8, this.start, this.end - this.start, payload !== undefined);
      if (taken === ENDED) return this.clear();
      if ((this.start += taken) < this.end) return;
    }
    if (payload !== undefined) {
      const left = payload.data.bytes - payload.written;
      const taken = stream.write(bytesOf(payload.data, payload.written, left), 0, left);
      if (taken !== ENDED && (payload.written += taken) < payload.data.bytes) return;
    }
    this.clear();
  }

  clear(): void {
    const { payload } = this;
    this.start = this.end = 0;
    this.payload = undefined;
    payload?.sent();
  }
}
