import { Memory, Region } from '../../core/index.js';
import type { Source } from '../common/chunks.js';

const BUFFER_BYTES = 32 * 1024;

/** A copy of a message, in as many DMA buffers as it needs. */
export class DmaCopy implements Source {
  constructor(
    readonly buffers: readonly Memory[],
    readonly bytes: number,
  ) {}

  pack(from: number, length: number, target: Memory, at: number): void {
    for (let done = 0; done < length;) {
      const offset = (from + done) % BUFFER_BYTES;
      const step = Math.min(length - done, BUFFER_BYTES - offset);
      const buffer = this.buffers[Math.floor((from + done) / BUFFER_BYTES)];
      Region.over(buffer.u8, offset, step).pack(0, step, target, at + done);
      done += step;
    }
  }
}

/** The buffers of the E1 protocol, which all peers share. Each is made when it is first needed. */
export class DmaPool {
  /** The longest message that the whole pool can hold. */
  readonly capacity: number;
  private readonly idle: Memory[] = [];

  constructor(private free: number) {
    this.capacity = free * BUFFER_BYTES;
  }

  fits(bytes: number): boolean {
    return bytes <= this.free * BUFFER_BYTES;
  }

  copy(data: Region): DmaCopy {
    const buffers: Memory[] = [];
    for (let from = 0; from < data.bytes; from += BUFFER_BYTES) {
      const buffer = this.idle.pop() ?? Memory.allocate(BUFFER_BYTES);
      data.pack(from, Math.min(data.bytes - from, BUFFER_BYTES), buffer, 0);
      buffers.push(buffer);
    }
    this.free -= buffers.length;
    return new DmaCopy(buffers, data.bytes);
  }

  release({ buffers }: DmaCopy): void {
    this.idle.push(...buffers);
    this.free += buffers.length;
  }
}
