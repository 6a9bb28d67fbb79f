import { Memory, type Channel, type FrameReceiver, type Job, type Link } from '../../../core/index.js';
import { ringBytes, RingReader, RingWriter, type RingShape } from './ring.js';

/**
 * A ring from every rank of a host to every other, in one segment.
 *
 * A rank polls only the rings of peers that have entered their number in its directory, so a ring that is never
 * written is never touched, and takes no physical memory.
 */
export class ShmChannel implements Channel {
  private readonly segment: ArrayBufferLike;
  private readonly places: Map<number, number>;
  private readonly directoryBytes: number;
  /** A count of writers, and then each one's world rank plus one. */
  private readonly directory: Int32Array;
  private readonly writers = new Map<number, RingWriter>();
  private readonly readers: RingReader[] = [];
  private readonly senders: number[] = [];

  constructor(
    private readonly job: Job,
    name: string,
    private readonly shape: RingShape,
    private readonly receiver: FrameReceiver,
  ) {
    const { ranks } = job.memory;
    this.places = new Map(ranks.map((rank, place) => [rank, place]));
    this.directoryBytes = Math.ceil((ranks.length + 1) / 32) * 128;
    this.segment = job.memory.segment(`shm ${name}`, ranks.length * this.inboxBytes);
    this.directory = this.directoryOf(job.rank);
  }

  link(peer: number): Link {
    let writer = this.writers.get(peer);
    if (writer === undefined) {
      writer = new RingWriter(this.ring(this.job.rank, peer), this.shape, this.job.memory.doorbellOf(peer));
      this.writers.set(peer, writer);
      const directory = this.directoryOf(peer);
      Atomics.store(directory, Atomics.add(directory, 0, 1) + 1, this.job.rank + 1);
      // The peer stops at the first empty entry, so a later one may have been waiting behind ours.
      this.job.memory.doorbellOf(peer).ring();
    }
    return writer;
  }

  poll(): boolean {
    const { readers, senders, receiver } = this;
    let worked = false;
    for (let i = 0; i < readers.length; i++) if (readers[i].read(senders[i], receiver)) worked = true;
    return (readers.length < this.places.size - 1 && this.admitWriter()) || worked;
  }

  private admitWriter(): boolean {
    const peer = Atomics.load(this.directory, this.readers.length + 1) - 1;
    if (peer < 0) return false;
    this.senders.push(peer);
    this.readers.push(new RingReader(this.ring(peer, this.job.rank), this.shape, this.job.memory.doorbellOf(peer)));
    return true;
  }

  private get inboxBytes(): number {
    return this.directoryBytes + this.places.size * ringBytes(this.shape);
  }

  private inboxOf(rank: number): number {
    return this.places.get(rank)! * this.inboxBytes;
  }

  private directoryOf(rank: number): Int32Array {
    return new Int32Array(this.segment, this.inboxOf(rank), this.places.size + 1);
  }

  private ring(from: number, to: number): Memory {
    const bytes = ringBytes(this.shape);
    return new Memory(this.segment, this.inboxOf(to) + this.directoryBytes + this.places.get(from)! * bytes, bytes);
  }
}
