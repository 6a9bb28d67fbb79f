// A store-and-forward device. Every message leaves at once, in frames that carry a checksum, and is matched only when
// all of it has come. It needs no handshake and distrusts its fabric; in return it copies more, and holds any amount.
import { definePlugin, MpiError, Region } from 'tsmpi';
import type { Channel, DeviceContext, Endpoint, Link, Memory, Plugin, ReceiveOperation, SendOperation } from 'tsmpi';

// A frame's header is five doubles. A ticket asks for a receipt, which is a frame that returns it negated.
const [CONTEXT, TAG, BYTES, TICKET, CHECKSUM] = [0, 1, 2, 3, 4];
const HEADER_BYTES = 40;

interface Parcel {
  readonly context: number;
  readonly tag: number;
  readonly ticket: number;
  readonly data: Region;
  /** How much of it has been sent, or has come. */
  moved: number;
  sent?(): void;
}

interface Route {
  readonly link: Link;
  readonly outgoing: Parcel[];
  incoming?: Parcel;
}

/** FNV-1a of a frame's payload. */
function checksum({ u8 }: Memory, at: number, frameBytes: number): number {
  let hash = 0x811c9dc5;
  for (let i = at + HEADER_BYTES; i < at + frameBytes; i++) hash = Math.imul(hash ^ u8[i], 0x01000193);
  return hash;
}

class PostOffice implements Endpoint {
  private readonly routes = new Map<number, Route>();
  private readonly awaitingReceipt = new Map<number, SendOperation>();
  private lastTicket = 0;
  private channel!: Channel;

  constructor(private readonly core: DeviceContext) {}

  async open(): Promise<this> {
    this.channel = await this.core.connect(this);
    for (const peer of this.core.peers) this.routes.set(peer, { link: this.channel.link(peer), outgoing: [] });
    return this;
  }

  send(send: SendOperation): void {
    const { peer, context, tag, data } = send;
    const ticket = send.mode === 'synchronous' ? ++this.lastTicket : 0;
    if (ticket) this.awaitingReceipt.set(ticket, send);
    this.post(peer, { context, tag, ticket, data, moved: 0, sent: ticket ? undefined : () => send.complete() });
  }

  poll(): boolean {
    let active = this.channel.poll();
    for (const route of this.routes.values()) active = this.flush(route) || active;
    return active;
  }

  /** The channel calls this with each frame that arrives. */
  receive(peer: number, memory: Memory, at: number, frameBytes: number): void {
    const header = memory.f64.subarray(at / 8);
    if (header[CHECKSUM] !== checksum(memory, at, frameBytes)) {
      throw new MpiError('MPI_ERR_OTHER', `A frame from rank ${peer} is damaged.`, 'Check the fabric.');
    }
    const [context, tag, ticket] = [header[CONTEXT], header[TAG], header[TICKET]];
    if (ticket < 0) {
      this.awaitingReceipt.get(-ticket)!.complete();
      this.awaitingReceipt.delete(-ticket);
      return;
    }
    const route = this.routes.get(peer)!;
    const parcel = (route.incoming ??= { context, tag, ticket, data: Region.allocate(header[BYTES]), moved: 0 });
    parcel.data.unpack(parcel.moved, frameBytes - HEADER_BYTES, memory, at + HEADER_BYTES);
    parcel.moved += frameBytes - HEADER_BYTES;
    if (parcel.moved < parcel.data.bytes) return;
    route.incoming = undefined;
    this.offer(peer, parcel);
  }

  private offer(peer: number, { context, tag, ticket, data }: Parcel): void {
    const deliver = (receive: ReceiveOperation): void => {
      receive.accept(peer, tag, data.bytes).copyFrom(data);
      receive.complete();
      if (ticket) this.post(peer, { context, tag, ticket: -ticket, data: Region.allocate(0), moved: 0 });
    };
    const posted = this.core.queues.match(peer, context, tag);
    if (posted) deliver(posted);
    else this.core.queues.hold({ peer, context, tag, bytes: data.bytes, deliver });
  }

  private post(peer: number, parcel: Parcel): void {
    const route = this.routes.get(peer)!;
    route.outgoing.push(parcel);
    this.flush(route);
  }

  /** Sends frames until the link is full, and says whether it sent any. */
  private flush({ link, outgoing }: Route): boolean {
    let active = false;
    while (outgoing.length > 0) {
      const parcel = outgoing[0];
      const { context, tag, ticket, data, moved } = parcel;
      const length = Math.min(data.bytes - moved, link.maxFrame - HEADER_BYTES);
      const at = link.reserve(HEADER_BYTES + length);
      if (at < 0) break;
      data.pack(moved, length, link.memory, at + HEADER_BYTES);
      link.memory.f64.set([context, tag, data.bytes, ticket, checksum(link.memory, at, HEADER_BYTES + length)], at / 8);
      link.commit();
      active = true;
      parcel.moved += length;
      if (parcel.moved === data.bytes) outgoing.shift()!.sent?.();
    }
    return active;
  }
}

export default function parcel(): Plugin {
  return definePlugin({
    kind: 'device',
    name: 'parcel',
    description: 'Stores and forwards whole messages, with checksums',
    apiVersion: 1,
    // It reaches any rank, as a last resort.
    create: () => ({ priority: () => 1, open: (core) => new PostOffice(core).open() }),
  });
}
