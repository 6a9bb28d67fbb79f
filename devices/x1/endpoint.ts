import type { DeviceContext } from '../../core/index.js';
import { senderOf } from '../common/direct/envelope.js';
import { DirectStation } from '../common/direct/station.js';
import { SymmetricHeap } from '../common/direct/symmetric-heap.js';
import { X1Connection } from './connection.js';
import { NONE, packetAreaBytes, Packets } from './packets.js';
import { RemoteTranslationTable } from './rtt.js';
import type { X1Settings } from './settings.js';

/** One member of an application team: the ranks that have mapped each other's memory. */
export class X1Endpoint extends DirectStation<X1Connection> {
  private readonly team: SymmetricHeap;
  private readonly rtt: RemoteTranslationTable;
  private readonly own: Packets;
  /** The oldest packet that has been taken off the incoming list and not yet handled. */
  private oldest = NONE;

  constructor(
    context: DeviceContext,
    private readonly settings: X1Settings,
  ) {
    super(context, 'x1', settings);
    const { job } = context;
    this.team = new SymmetricHeap(job, 'x1 packets', packetAreaBytes(settings.packets));
    this.rtt = new RemoteTranslationTable(job.memory.ranks, job.rank, (rank) => this.connection(rank));
    this.own = this.packetsOf(job.rank);
  }

  protected connect(peer: number): X1Connection {
    return new X1Connection(this, peer, this.packetsOf(peer), this.rtt);
  }

  /**
   * The receive hot path: one packet a poll. A blocking receive thus loops on the incoming list, copies its message
   * straight from the packet and returns, and the packets behind it stay in place for the next receive.
   */
  protected collect(): boolean {
    const { own } = this;
    const packet = this.oldest === NONE ? own.takeIncoming() : this.oldest;
    if (packet === NONE) return false;
    this.oldest = own.next(packet);
    this.connection(senderOf(own.memory, packet)).arrive(own.memory, packet);
    own.release(packet);
    return true;
  }

  private packetsOf(owner: number): Packets {
    const { rank, memory } = this.context.job;
    const { packets } = this.settings;
    const cursor = Math.floor((this.team.placeOf(rank) * packets) / memory.ranks.length);
    return new Packets(this.team.of(owner), packets, cursor, memory.doorbellOf(owner), this.bells);
  }
}
