import { Fifo, Memory, type FrameReceiver, type Job, type Link } from '../../../core/index.js';

const ROOM = 64 * 1024;

/** Carries a rank's frames to itself, which no fabric does. It fills up, is read to the end, and starts over. */
export class SelfLink implements Link {
  readonly maxFrame = ROOM / 2;
  readonly memory = Memory.allocate(ROOM);
  private readonly frames = new Fifo<[at: number, bytes: number]>();
  private used = 0;
  private reserved = 0;

  constructor(private readonly job: Job) {}

  reserve(bytes: number): number {
    this.reserved = bytes;
    return this.used + bytes <= ROOM ? this.used : -1;
  }

  commit(): void {
    this.frames.push([this.used, this.reserved]);
    this.used += Math.ceil(this.reserved / 8) * 8;
    this.job.memory.doorbellOf(this.job.rank).ring();
  }

  poll(receiver: FrameReceiver): boolean {
    const frame = this.frames.shift();
    if (frame === undefined) return false;
    receiver.receive(this.job.rank, this.memory, ...frame);
    if (this.frames.length === 0) this.used = 0;
    return true;
  }
}
