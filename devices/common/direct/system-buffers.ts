import { Region, type Job, type Memory } from '../../../core/index.js';
import { roundUp, SymmetricHeap } from './symmetric-heap.js';

const LINE = 64;

/** Copies of messages, kept where the receiver can fetch them so that the send may return. Allocation is first fit. */
export class SystemBuffers {
  private readonly heap: SymmetricHeap;
  private readonly own: Memory;
  /** In ascending order, and never adjacent. */
  private readonly holes: { start: number; end: number }[];

  constructor(job: Job, device: string, total: number) {
    this.heap = new SymmetricHeap(job, `${device} buffers`, total);
    this.own = this.heap.of(job.rank);
    this.holes = [{ start: 0, end: total }];
  }

  fits(bytes: number): boolean {
    return this.holeFor(bytes) >= 0;
  }

  /** Packs a message into a buffer and returns its offset, or -1 if there is no room. */
  store(data: Region): number {
    const index = this.holeFor(data.bytes);
    if (index < 0) return -1;
    const hole = this.holes[index];
    const at = hole.start;
    hole.start += roundUp(data.bytes, LINE);
    if (hole.start === hole.end) this.holes.splice(index, 1);
    data.pack(0, data.bytes, this.own, at);
    return at;
  }

  release(at: number, bytes: number): void {
    const { holes } = this;
    const freed = { start: at, end: at + roundUp(bytes, LINE) };
    let first = holes.findLastIndex(({ start }) => start < at) + 1;
    let beyond = first;
    if (beyond < holes.length && holes[beyond].start === freed.end) freed.end = holes[beyond++].end;
    if (first > 0 && holes[first - 1].end === at) freed.start = holes[--first].start;
    holes.splice(first, beyond - first, freed);
  }

  view(owner: number, at: number, bytes: number): Region {
    return Region.over(this.heap.of(owner).i32, at, bytes);
  }

  private holeFor(bytes: number): number {
    const room = roundUp(bytes, LINE);
    return this.holes.findIndex(({ start, end }) => end - start >= room);
  }
}
