import type { Arrival, PoolBlock, Memory, ReceiveOperation, Region } from '../../../core/index.js';
import type { Incoming } from '../nic/messages.js';
import { contextOf, sizeOf } from './bits.js';

/** One stretch of the overflow list's memory. It is allocated when a message first needs it. */
export interface OverflowBlock {
  memory: Memory | undefined;
  region: Region | undefined;
  /** The messages that lie in it. */
  readonly held: Set<Held>;
  /** Starts it over, when it holds nothing. */
  rewind(): void;
}

/** An unexpected message. It can be matched as soon as its header has come, though its data is still on the way. */
export class Held implements Arrival {
  readonly peer: number;
  readonly context: number;
  readonly tag: number;
  readonly bytes: number;
  /** Its data is in a block, on the heap, or still with its sender. */
  block: OverflowBlock | undefined = undefined;
  heap: PoolBlock | undefined = undefined;
  complete = false;
  receive: ReceiveOperation | undefined = undefined;
  target: Region | undefined = undefined;

  constructor(
    readonly message: Incoming,
    private readonly store: { hand(held: Held): void },
  ) {
    this.peer = message.source;
    this.context = contextOf(message);
    this.tag = message.low;
    this.bytes = sizeOf(message);
  }

  deliver(receive: ReceiveOperation): void {
    this.receive = receive;
    this.target = receive.accept(this.peer, this.tag, this.bytes);
    if (this.complete) this.store.hand(this);
  }
}
