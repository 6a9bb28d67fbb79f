import type { Memory, Region, SendOperation } from '../../core/index.js';
import { DirectConnection } from '../common/direct/connection.js';
import { BODY, kindOf, sizeOf, writeEnvelope } from '../common/direct/envelope.js';
import { readPointer, writePointer } from '../common/direct/pointer.js';
import type { DirectStation } from '../common/direct/station.js';
import { creditFor } from '../common/flow-control.js';
import { NONE, PAYLOAD_BYTES, type Packets } from './packets.js';
import type { RemoteTranslationTable } from './rtt.js';

const enum Packet {
  /** Holds its message. */
  Inline,
  /** Points at its message in the sender's memory. */
  Pointer,
}

const STEP_NAMES = ['inline', 'pointer'];

/** The X1 protocol towards one member of the team. */
export class X1Connection extends DirectConnection {
  /** `packets` are the peer's. */
  constructor(
    station: DirectStation,
    peer: number,
    private readonly packets: Packets,
    private readonly rtt: RemoteTranslationTable,
  ) {
    super(station, peer);
  }

  arrive(memory: Memory, at: number): void {
    const kind: Packet = kindOf(memory, at);
    this.steps.note('in', STEP_NAMES[kind], this.peer, sizeOf(memory, at));
    if (kind === Packet.Inline) return this.takeInline(memory, at);
    const pointer = readPointer(memory, at + BODY);
    this.takePointer(memory, at, pointer, this.rtt.translate(pointer));
  }

  protected sendOutright(context: number, tag: number, data: Region): boolean {
    if (!this.fitsInline(data)) return false;
    const packet = this.packets.acquire();
    if (packet === NONE) return false;
    this.postInline(packet, context, tag, 0, data);
    return true;
  }

  protected start(send: SendOperation): boolean {
    const { context, tag, data } = send;
    const packet = this.packets.acquire();
    if (packet === NONE) return false;
    if (!this.fitsInline(data)) {
      const [id, pointer] = this.advertise(send);
      writePointer(this.packets.memory, packet + BODY, this.rtt.globalize(pointer));
      this.post(packet, Packet.Pointer, context, tag, id, data.bytes);
    } else if (send.mode === 'synchronous') {
      this.postInline(packet, context, tag, this.track(send), data);
    } else {
      this.postInline(packet, context, tag, 0, data);
      send.complete();
    }
    return true;
  }

  private fitsInline({ bytes }: Region): boolean {
    return bytes <= PAYLOAD_BYTES && this.hasCredit(bytes);
  }

  private postInline(packet: number, context: number, tag: number, id: number, data: Region): void {
    data.pack(0, data.bytes, this.packets.memory, packet + BODY);
    this.credit -= creditFor(data.bytes);
    this.post(packet, Packet.Inline, context, tag, id, data.bytes);
  }

  private post(packet: number, kind: Packet, context: number, tag: number, id: number, bytes: number): void {
    writeEnvelope(this.packets.memory, packet, kind, this.rank, context, tag, id, bytes);
    this.packets.post(packet);
    this.steps.note('out', STEP_NAMES[kind], this.peer, bytes);
  }
}
