import { BlockPool, Region, type SendOperation } from '../../core/index.js';
import { Protocol } from '../portals/mpi/bits.js';
import { Await, Sender } from '../portals/mpi/sender.js';
import type { Portals3Settings } from './settings.js';

/**
 * Adds the very short protocol: a send completes at once, because its data is copied. It goes into the link's own
 * memory if there is room, and otherwise into one of a few buffers, from which it leaves later.
 */
export class VeryShortSender extends Sender {
  private freeBuffers: number;
  private readonly pool = new BlockPool();

  constructor(settings: Portals3Settings, ...parts: ConstructorParameters<typeof Sender>) {
    super(...parts);
    this.veryShortLimit = settings.veryShortOff ? -1 : settings.veryShortLimit;
    this.freeBuffers = settings.veryShortBuffers;
  }

  protected override start(operation: SendOperation): void {
    const send = this.launch(operation, this.protocolFor(operation));
    const { put } = send;
    const onlyQueued = send.protocol === Protocol.Short && send.awaiting === Await.Sent && put.written < 0;
    if (!onlyQueued || put.length > this.veryShortLimit || this.freeBuffers === 0) return;

    const buffer = this.pool.take(put.length);
    this.freeBuffers--;
    operation.data.pack(0, put.length, buffer.memory, buffer.at);
    put.data = Region.over(buffer.memory.u8, buffer.at, put.length);
    put.initiator = {
      sent: () => {
        this.pool.give(buffer);
        this.freeBuffers++;
      },
    };
    this.site.steps.note('local', 'buffer', operation.peer, put.length);
    send.sent();
  }
}
