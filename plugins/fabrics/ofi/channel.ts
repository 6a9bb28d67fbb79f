import { Fifo, type Channel, type FrameReceiver, type Job, type Memory } from '../../../core/index.js';
import type { TcpChannel } from '../common/sockets/channel.js';
import { EAGAIN } from './layout.js';
import type { Library } from './library.js';
import { Peer, type Hub } from './peer.js';
import type { Completions, Port } from './port.js';
import { Header, HEADER_BYTES, headerOf, RECEIVE_SLOTS, SEND_SLOTS, SLOT_BYTES, SLOTS } from './slots.js';
import { Waker } from './waker.js';

/**
 * Frames as messages of one endpoint. Such an endpoint takes messages from anyone, and reports neither a death nor
 * silence. So two ranks that talk also keep a TCP connection, their lifeline, where they prove themselves, give each
 * other the pass that their frames must bear, and part.
 */
export class OfiChannel implements Channel, Hub, Completions {
  readonly rank: number;
  readonly freeSlots = Array.from({ length: SEND_SLOTS }, (_, index) => RECEIVE_SLOTS + index);
  readonly lengths = new Int32Array(SLOTS);
  readonly senders = Array.from<Peer | undefined>({ length: SLOTS });
  readonly arrived = new Fifo<number>();
  private readonly unposted = Array.from({ length: RECEIVE_SLOTS }, (_, slot) => slot);
  private readonly peers = new Map<number, Peer>();
  private readonly stalled = new Set<Peer>();
  private readonly waker: Waker;
  private closing = false;

  constructor(
    job: Job,
    private readonly library: Library,
    readonly port: Port,
    private readonly names: readonly string[],
    private readonly lifelines: TcpChannel,
    private readonly receiver: FrameReceiver,
  ) {
    this.rank = job.rank;
    this.waker = new Waker(port, lifelines.poller);
    this.post();
  }

  link(rank: number): Peer {
    let peer = this.peers.get(rank);
    if (peer === undefined) {
      peer = new Peer(this, rank, this.port.resolve(this.names[rank]), this.lifelines.link(rank));
      this.peers.set(rank, peer);
    }
    return peer;
  }

  poll(): boolean {
    const noticed = this.lifelines.poller.poll(0);
    const collected = this.port.collect(this);
    const worked = this.retry() || collected || this.arrived.length > 0;
    if (worked) this.waker.worked();
    else this.waker.idle();
    this.deliver();
    return worked || noticed;
  }

  /** Handles a frame of a lifeline. */
  hear(peer: number, memory: Memory, at: number): void {
    this.link(peer).hear(memory.i32.subarray(at >> 2));
  }

  /** A provider drops what is in flight when it closes, so this waits until each peer has all that it was sent. */
  close(): void {
    const { port, lifelines } = this;
    this.closing = true;
    const peers = [...this.peers.values()];
    for (const peer of peers) peer.leave();
    for (const peer of peers) while (!peer.satisfied) if (!this.poll() && !peer.satisfied) lifelines.poller.poll(1);
    this.waker.dropDescriptor();
    lifelines.close();
    port.close();
  }

  completed(slot: number, bytes: number): void {
    if (slot >= RECEIVE_SLOTS) return this.senders[slot]!.release(slot);
    const peer = bytes > HEADER_BYTES ? this.authorOf(slot) : undefined;
    this.lengths[slot] = bytes;
    if (peer === undefined) this.unposted.push(slot);
    else peer.take(slot);
  }

  failed(slot: number | undefined, why: string): void {
    if (slot === undefined) {
      // An injected message has no slot. Once a peer has finalized, the failure is most likely of a message to it.
      const peers = [...this.peers.values()];
      if (peers.length > 0 && !peers.some((peer) => peer.satisfied))
        this.lifelines.fail(`libfabric failed to deliver a message: ${why}.`);
    } else if (slot < RECEIVE_SLOTS) {
      this.lose(this.authorOf(slot), why);
      this.unposted.push(slot);
    } else {
      const peer = this.senders[slot];
      if (!peer?.satisfied) this.lose(peer, why);
      peer?.release(slot);
    }
  }

  retryLater(peer: Peer): void {
    this.stalled.add(peer);
    this.waker.soon();
  }

  refused(peer: Peer, code: number): void {
    this.lose(peer, this.library.explain(code));
  }

  private lose(peer: Peer | undefined, why: string): void {
    if (peer !== undefined) this.lifelines.lost(peer.rank, `libfabric reports "${why}"`);
  }

  private authorOf(slot: number): Peer | undefined {
    const peer = this.peers.get(this.port.memory.i32[headerOf(slot) + Header.Sender]);
    return peer?.owns(slot) ? peer : undefined;
  }

  private deliver(): void {
    const { arrived, lengths } = this;
    const { memory } = this.port;
    for (let slot = arrived.shift(); slot !== undefined; slot = arrived.shift()) {
      this.unposted.push(slot);
      const sender = memory.i32[headerOf(slot) + Header.Sender];
      if (!this.closing)
        this.receiver.receive(sender, memory, slot * SLOT_BYTES + HEADER_BYTES, lengths[slot] - HEADER_BYTES);
    }
    this.post();
  }

  private post(): void {
    const { unposted, port } = this;
    while (unposted.length > 0) {
      const slot = unposted[unposted.length - 1];
      // A failed receive must not be blamed on the slot's previous sender.
      port.memory.i32[headerOf(slot) + Header.Sender] = -1;
      const result = port.receive(slot);
      if (result === EAGAIN) return this.waker.soon();
      this.library.must(result, 'fi_recv');
      unposted.pop();
    }
  }

  private retry(): boolean {
    if (this.stalled.size === 0) return false;
    const peers = [...this.stalled];
    this.stalled.clear();
    return peers.reduce((worked, peer) => peer.flush() || worked, false);
  }
}
