import { Fifo, type Link, type Memory } from '../../../core/index.js';
import type { Connection } from '../common/sockets/connection.js';
import { crypto } from '../common/sockets/proof.js';
import { EAGAIN } from './layout.js';
import type { Port } from './port.js';
import { following, Header, HEADER_BYTES, headerOf, RESERVED_SLOTS, SLOT_BYTES, SLOTS_PER_PEER } from './slots.js';

/** What crosses the TCP connection beside the endpoint. Each is a frame of three words. */
const enum Notice {
  /** The pass that frames to the notice's sender must bear. */
  Pass,
  /** Its sender has finalized, and sent so many frames in all. */
  Leaving,
  /** All of those have come. */
  Farewell,
}

/** What the peers of a channel share. */
export interface Hub {
  readonly rank: number;
  readonly port: Port;
  readonly freeSlots: number[];
  /** For each slot, the length of its message, and the peer that it is being sent to. */
  readonly lengths: Int32Array;
  readonly senders: (Peer | undefined)[];
  /** Slots that the device is to get, in order. */
  readonly arrived: Fifo<number>;
  retryLater(peer: Peer): void;
  refused(peer: Peer, code: number): void;
}

/** The frames to and from one rank. */
export class Peer implements Link {
  readonly maxFrame: number;
  readonly memory: Memory;
  private readonly issuedPass = crypto().randomFillSync(new Int32Array(2));
  private heldPass: Int32Array | undefined = undefined;
  private readonly unsent = new Fifo<number>();
  private slotsHeld = 0;
  private sent = 0;
  private received = 0;
  /** Slots that completed ahead of their turn, by sequence number. */
  private readonly early = new Map<number, number>();
  /** How many frames the peer sent in all, once it has finalized. */
  private total: number | undefined = undefined;
  private hasAll = false;

  constructor(
    private readonly hub: Hub,
    readonly rank: number,
    private readonly address: bigint,
    private readonly lifeline: Connection,
  ) {
    this.memory = hub.port.memory;
    this.maxFrame = hub.port.maxMessage - HEADER_BYTES;
    this.notify(Notice.Pass, this.issuedPass[0], this.issuedPass[1]);
  }

  /** Whether it needs nothing more from this rank. */
  get satisfied(): boolean {
    return this.hasAll || this.total !== undefined || this.lifeline.over;
  }

  reserve(bytes: number): number {
    const { freeSlots, lengths } = this.hub;
    if (freeSlots.length <= (this.slotsHeld === 0 ? 0 : RESERVED_SLOTS) || this.slotsHeld === SLOTS_PER_PEER) return -1;
    const slot = freeSlots[freeSlots.length - 1];
    lengths[slot] = HEADER_BYTES + bytes;
    return slot * SLOT_BYTES + HEADER_BYTES;
  }

  commit(): void {
    const slot = this.hub.freeSlots.pop()!;
    this.slotsHeld++;
    this.memory.i32[headerOf(slot) + Header.Sender] = this.hub.rank;
    this.memory.i32[headerOf(slot) + Header.Sequence] = this.sent;
    this.sent = following(this.sent);
    this.unsent.push(slot);
    this.flush();
  }

  /** Gives the provider what it takes, and says whether it took anything. */
  flush(): boolean {
    const { unsent } = this;
    const before = unsent.length;
    while (unsent.length > 0 && this.transmit(unsent.peek()!)) unsent.shift();
    return unsent.length < before;
  }

  release(slot: number): void {
    this.slotsHeld--;
    this.hub.senders[slot] = undefined;
    this.hub.freeSlots.push(slot);
  }

  /** Whether a slot bears this peer's pass. It takes the same time for any other. */
  owns(slot: number): boolean {
    const { i32 } = this.memory;
    const header = headerOf(slot);
    return (
      ((i32[header + Header.PassLow] ^ this.issuedPass[0]) | (i32[header + Header.PassHigh] ^ this.issuedPass[1])) === 0
    );
  }

  take(slot: number): void {
    const { early } = this;
    const sequence = this.memory.i32[headerOf(slot) + Header.Sequence];
    if (sequence !== this.received) return void early.set(sequence, slot);
    for (let next: number | undefined = slot; next !== undefined; next = early.get(this.received)) {
      early.delete(this.received);
      this.hub.arrived.push(next);
      this.received = following(this.received);
    }
    if (this.received === this.total) this.notify(Notice.Farewell, 0, 0);
  }

  hear(notice: Int32Array): void {
    const kind: Notice = notice[0];
    if (kind === Notice.Pass) this.heldPass = notice.slice(1, 3);
    else if (kind === Notice.Farewell) this.hasAll = true;
    else if ((this.total = notice[1]) === this.received) this.notify(Notice.Farewell, 0, 0);
    this.flush();
  }

  leave(): void {
    this.notify(Notice.Leaving, this.sent, 0);
  }

  private transmit(slot: number): boolean {
    const { hub, heldPass } = this;
    if (this.satisfied) {
      this.release(slot);
      return true;
    }
    if (heldPass === undefined) return false;
    const { port } = hub;
    this.memory.i32[headerOf(slot) + Header.PassLow] = heldPass[0];
    this.memory.i32[headerOf(slot) + Header.PassHigh] = heldPass[1];
    const bytes = hub.lengths[slot];
    const injects = bytes <= port.maxInject;
    const result = injects ? port.inject(slot, bytes, this.address) : port.send(slot, bytes, this.address);
    if (result === EAGAIN) {
      hub.retryLater(this);
      return false;
    }
    if (result < 0) hub.refused(this, result);
    if (injects || result < 0) this.release(slot);
    else hub.senders[slot] = this;
    return true;
  }

  /** A lifeline carries three notices in all, so it always has room. */
  private notify(...notice: [Notice, number, number]): void {
    const { lifeline } = this;
    lifeline.memory.i32.set(notice, lifeline.reserve(4 * notice.length) >> 2);
    lifeline.commit();
  }
}
