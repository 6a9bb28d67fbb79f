import { Memory, type Job } from '../../../core/index.js';

/** The distance between words that different ranks write: two cache lines, because processors fetch them in pairs. */
export const APART = 128;

export function roundUp(bytes: number, unit: number): number {
  return Math.ceil(bytes / unit) * unit;
}

/** An area of one size for each rank that shares memory, at a regular stride. Pages never touched take no memory. */
export class SymmetricHeap {
  private readonly segment: ArrayBufferLike;
  private readonly stride: number;
  private readonly places: Map<number, number>;
  private readonly areas: (Memory | undefined)[] = [];

  constructor(job: Job, name: string, bytes: number) {
    const { ranks } = job.memory;
    this.stride = roundUp(Math.max(bytes, 1), APART);
    this.places = new Map(ranks.map((rank, place) => [rank, place]));
    this.segment = job.memory.segment(name, ranks.length * this.stride);
  }

  /** A rank's index among those that share the heap. */
  placeOf(rank: number): number {
    return this.places.get(rank)!;
  }

  of(rank: number): Memory {
    return (this.areas[this.placeOf(rank)] ??= this.part(rank, 0, this.stride));
  }

  part(rank: number, at: number, bytes: number): Memory {
    return new Memory(this.segment, this.placeOf(rank) * this.stride + at, bytes);
  }
}
