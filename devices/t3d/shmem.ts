// The T3D's shared memory access library: put, get and swap. Transfers move whole, aligned words of 4 bytes, so any
// other data passes through an aligned buffer.
import { Memory, Region, type DeviceContext, type Doorbell } from '../../core/index.js';
import { CHUNK_BYTES } from '../common/chunks.js';
import { roundUp, type SymmetricHeap } from '../common/direct/symmetric-heap.js';
import type { Steps } from '../common/steps.js';

const WORD = 4;

let aligned: Memory | undefined;

export function inWholeWords({ bytes, dense, data, start }: Region): boolean {
  // Only the low bits matter, and those survive the narrowing of a large size.
  return ((dense ? bytes | (data.byteOffset + start) : bytes) & (WORD - 1)) === 0;
}

/** A processing element, as another reaches it. An address is an offset into its part of the symmetric heap. */
export class Pe {
  readonly heap: Memory;
  private readonly words: Int32Array;
  private readonly bell: Doorbell;

  constructor(
    { job }: DeviceContext,
    heap: SymmetricHeap,
    readonly rank: number,
    private readonly steps: Steps,
  ) {
    this.heap = heap.of(rank);
    this.words = this.heap.i32;
    this.bell = job.memory.doorbellOf(rank);
  }

  /** Puts up to a chunk of data. The last word is written whole. */
  put(at: number, data: Region): void {
    const { bytes } = data;
    if (inWholeWords(data)) return data.pack(0, bytes, this.heap, at);
    const buffer = this.realign(bytes);
    data.pack(0, bytes, buffer, 0);
    Region.over(buffer.i32, 0, bytes).pack(0, roundUp(bytes, WORD), this.heap, at);
  }

  /** Puts a word after all earlier puts, and wakes the element to see it. */
  putFlag(at: number, value: number): void {
    this.putWord(at, value);
    this.wake();
  }

  wake(): void {
    this.bell.ring();
  }

  putWord(at: number, value: number): void {
    Atomics.store(this.words, at >> 2, value);
  }

  getWord(at: number): number {
    return Atomics.load(this.words, at >> 2);
  }

  swap(at: number, value: number): number {
    return Atomics.exchange(this.words, at >> 2, value);
  }

  /** A put or get outside the symmetric heap: one side is the element's memory, and the other is this rank's. */
  transfer(target: Region, source: Region): void {
    if (inWholeWords(target) && inWholeWords(source)) return target.copyFrom(source);
    const bytes = Math.min(target.bytes, source.bytes);
    const buffer = this.realign(bytes);
    for (let done = 0; done < bytes; done += CHUNK_BYTES) {
      const length = Math.min(bytes - done, CHUNK_BYTES);
      source.pack(done, length, buffer, 0);
      target.unpack(done, length, buffer, 0);
    }
  }

  private realign(bytes: number): Memory {
    this.steps.note('local', 'realign', this.rank, bytes);
    return (aligned ??= Memory.allocate(CHUNK_BYTES));
  }
}
