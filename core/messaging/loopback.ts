import type { Arrival, Endpoint, ReceiveOperation, SendOperation } from '../contracts/device.js';
import type { Queues } from '../matching/queues.js';
import type { Region } from '../memory/region.js';

/** What a held message costs besides its data. */
const OVERHEAD_BYTES = 256;

/** Carries a rank's messages to itself. An early one is copied while there is room, and otherwise waits in place. */
export class Loopback implements Endpoint {
  private readonly waiting = new Map<SendOperation, Arrival>();

  constructor(
    private readonly queues: Queues,
    private room: number,
  ) {}

  send(send: SendOperation): void {
    const { peer, context, tag, data } = send;
    const receive = this.queues.match(peer, context, tag);
    if (receive !== undefined) {
      fill(receive, send, data);
      return send.complete();
    }
    const cost = data.bytes + OVERHEAD_BYTES;
    const buffered = send.mode !== 'synchronous' && cost <= this.room;
    const source = buffered ? data.snapshot() : data;
    const deliver = (later: ReceiveOperation): void => {
      fill(later, send, source);
      if (buffered) this.room += cost;
      else if (this.waiting.delete(send)) send.complete();
    };
    const arrival = { peer, context, tag, bytes: data.bytes, deliver };
    this.queues.hold(arrival);
    if (!buffered) return void this.waiting.set(send, arrival);
    this.room -= cost;
    send.complete();
  }

  cancel(send: SendOperation): boolean {
    const arrival = this.waiting.get(send);
    if (arrival === undefined || !this.queues.contexts[send.context].unexpected.remove(arrival)) return false;
    return this.waiting.delete(send);
  }

  poll(): boolean {
    return false;
  }
}

function fill(receive: ReceiveOperation, { peer, tag }: SendOperation, source: Region): void {
  receive.accept(peer, tag, source.bytes).copyFrom(source);
  receive.complete();
}
