// Reads one rank's records back, also while the rank runs or after it was killed.
import { closeSync, existsSync, openSync, readFileSync, readSync, statSync } from 'node:fs';
import { aligner } from './clock.js';
import { partOf } from './parts.js';
import { RECORD_BYTES, RECORD_WORDS, RING_BYTES, RING_RECORDS, type Kind, type RankFacts } from './records.js';

const BATCH_RECORDS = 512;

/** A cursor over a rank's records. It holds no file open, since there may be more ranks than descriptors. */
export class PartReader {
  readonly facts: Partial<RankFacts> = {};
  /** The time of the current record by rank 0's clock, or Infinity after the last. */
  time = Infinity;
  private readonly names = [''];
  private readonly align: (time: number) => number;
  private readonly logged: number;
  /** The records that only the ring holds. */
  private newest = new Float64Array(0);
  private words = new Float64Array(0);
  private at = 0;
  private read = 0;

  constructor(
    private readonly file: string,
    readonly rank: number,
  ) {
    // In this order, whatever a running rank overwrites in the ring is in the log, and every name is in the list.
    const ring = new Float64Array(RING_BYTES / 8);
    new Uint8Array(ring.buffer).set(this.contents('ring').subarray(0, RING_BYTES));
    this.logged = Math.floor(
      (statSync(partOf(file, rank, 'log'), { throwIfNoEntry: false })?.size ?? 0) / RECORD_BYTES,
    );
    const from = ((this.logged % RING_RECORDS) + 1) * RECORD_WORDS;
    if (ring[0] > this.logged) this.newest = ring.slice(from, from + (ring[0] - this.logged) * RECORD_WORDS);
    for (const line of this.contents('names').toString().split('\n').slice(0, -1)) {
      const value: unknown = JSON.parse(line);
      if (typeof value === 'string') this.names.push(value);
      else Object.assign(this.facts, value);
    }
    const { first, last } = this.facts;
    this.align = aligner(first ?? { at: 0, offset: 0 }, last);
    this.advance();
  }

  get kind(): Kind {
    return this.words[this.at];
  }

  field(index: number): number {
    return this.words[this.at + 2 + index];
  }

  /** The name that a field refers to, unless it is the empty one. */
  name(index: number): string | undefined {
    return this.names[Math.abs(this.field(index))] || undefined;
  }

  advance(): void {
    this.at += RECORD_WORDS;
    if (this.at >= this.words.length) [this.words, this.at] = [this.nextBatch(), 0];
    this.time = this.words.length === 0 ? Infinity : this.align(this.words[this.at + 1]);
  }

  private nextBatch(): Float64Array<ArrayBuffer> {
    const records = Math.min(BATCH_RECORDS, this.logged - this.read);
    if (records === 0) {
      const { newest } = this;
      this.newest = new Float64Array(0);
      return newest;
    }
    const words = records * RECORD_WORDS === this.words.length ? this.words : new Float64Array(records * RECORD_WORDS);
    const descriptor = openSync(partOf(this.file, this.rank, 'log'), 'r');
    readSync(descriptor, words, 0, words.byteLength, this.read * RECORD_BYTES);
    closeSync(descriptor);
    this.read += records;
    return words;
  }

  private contents(ending: 'ring' | 'names'): Buffer {
    const path = partOf(this.file, this.rank, ending);
    return existsSync(path) ? readFileSync(path) : Buffer.alloc(0);
  }
}

/** Gives the reader whose record is the earliest, again and again, and advances it afterwards. */
export function* inTimeOrder(readers: readonly PartReader[]): Generator<PartReader> {
  const heap = readers.toSorted((a, b) => (a.time < b.time ? -1 : +(a.time > b.time)));
  while (heap[0].time < Infinity) {
    const top = heap[0];
    yield top;
    top.advance();
    let at = 0;
    for (let child = 1; child < heap.length; at = child, child = 2 * at + 1) {
      if (child + 1 < heap.length && heap[child + 1].time < heap[child].time) child++;
      if (heap[child].time >= top.time) break;
      heap[at] = heap[child];
    }
    heap[at] = top;
  }
}
