import { Buffer } from 'node:buffer';
import { FIRST_LIBRARY_TAG, PROC_NULL } from '../constants.js';
import type { Endpoint, ReceiveOperation, SendMode, SendOperation } from '../contracts/device.js';
import { MpiError } from '../errors.js';
import type { MatchList } from '../matching/match-list.js';
import type { Context } from '../matching/queues.js';
import { Region } from '../memory/region.js';
import type { Port } from '../messaging/port.js';
import type { Engine } from '../progress/engine.js';
import { Request } from './request.js';
import { CANCELLED_STATUS, EMPTY_STATUS, statusOf, type Status } from './status.js';

/** A send: a request to the program, and an operation to its device. */
export class SendRequest extends Request implements SendOperation {
  private cancelled = false;

  constructor(
    engine: Engine,
    private readonly endpoint: Endpoint,
    readonly peer: number,
    readonly context: number,
    readonly tag: number,
    readonly data: Region,
    readonly mode: SendMode,
  ) {
    super(engine);
  }

  override complete(): void {
    if (this.engine.events.observed && !this.cancelled) {
      announce(this.engine, 'send', this.peer, this.context, this.tag, this.data.bytes);
    }
    super.complete();
  }

  result(): Status {
    return this.cancelled ? CANCELLED_STATUS : EMPTY_STATUS;
  }

  protected override withdraw(): void {
    this.cancelled = this.endpoint.cancel?.(this) ?? false;
    if (this.cancelled) return this.complete();
    this.engine.drain();
    if (this.done) return;
    const remedy = 'Have that rank receive it; MPI 4 deprecates cancelling sends.';
    const problem = `The send has already reached out to world rank ${this.peer}, and goes on.`;
    throw new MpiError('MPI_ERR_REQUEST', problem, remedy, { call: 'cancel' });
  }
}

/** A send that was over before its call returned. */
export class FinishedSend extends Request {
  constructor(engine: Engine) {
    super(engine);
    this.done = true;
  }

  result(): Status {
    return EMPTY_STATUS;
  }
}

/** A receive: a request to the program, and an operation to whichever device matches it. */
export class RecvRequest extends Request implements ReceiveOperation {
  readonly context: number;
  /** The core's list that holds this receive while a device's matcher holds it too. */
  twin: MatchList<RecvRequest> | undefined = undefined;
  sender = PROC_NULL;
  sentTag = 0;
  sentBytes = 0;
  private cancelled = false;

  constructor(
    private readonly port: Port,
    readonly queue: Context,
    readonly peer: number,
    readonly tag: number,
    public data: Region | undefined,
    private readonly call: string,
  ) {
    super(port.engine);
    this.context = queue.id;
    queue.pending++;
  }

  accept(peer: number, tag: number, bytes: number): Region {
    this.sender = peer;
    this.sentTag = tag;
    this.sentBytes = bytes;
    if (this.twin !== undefined || this.engine.events.observed) this.tellOfMatch();
    return (this.data ??= roomFor(bytes));
  }

  override complete(): void {
    this.queue.pending--;
    if (this.sender !== PROC_NULL) {
      this.queue.surplus--;
      if (this.engine.events.observed) this.publish(announce);
    }
    super.complete();
  }

  result(): Status {
    if (this.cancelled) return CANCELLED_STATUS;
    const data = this.data!;
    const source = this.port.rankOf(this.sender);
    if (this.sentBytes > data.bytes) this.truncated(source, data.bytes);
    return statusOf(source, this.sentTag, this.sentBytes, data.type);
  }

  protected override withdraw(): void {
    this.cancelled = this.sender === PROC_NULL && this.port.runtime.queues.withdraw(this);
    if (this.cancelled) this.complete();
  }

  private tellOfMatch(): void {
    this.twin?.remove(this);
    this.twin = undefined;
    if (this.engine.events.observed) this.publish(announceEnvelope);
  }

  private publish(event: typeof announce): void {
    event(this.engine, 'recv', this.sender, this.context, this.sentTag, this.sentBytes);
  }

  private truncated(source: number, room: number): never {
    const problem = `Rank ${source} sent ${this.sentBytes} bytes with tag ${this.sentTag}, and the buffer holds ${room}.`;
    const remedy = 'Use a larger buffer; probe tells the size of a message.';
    throw new MpiError('MPI_ERR_TRUNCATE', problem, remedy, { call: this.call });
  }
}

/** Publishes the end of a send or receive. */
export function announce(
  engine: Engine,
  operation: 'send' | 'recv',
  peer: number,
  context: number,
  tag: number,
  bytes: number,
): void {
  engine.events.next({ type: 'completion', operation, peer, tag, bytes, collective: context % 2 === 1 });
}

/** Publishes the start of a send, or the match of a receive. */
export const announceEnvelope: typeof announce = (engine, operation, peer, context, tag, bytes) => {
  const collective = context % 2 === 1;
  if (peer === PROC_NULL || (collective && tag >= FIRST_LIBRARY_TAG)) return;
  engine.events.next({ type: 'envelope', operation, peer, context, tag, bytes, collective });
};

function roomFor(bytes: number): Region {
  // Node cuts small buffers from a pool, ten times faster than it makes an ArrayBuffer.
  return bytes < 2 ** 30 ? Region.over(Buffer.allocUnsafe(bytes), 0, bytes) : Region.allocate(bytes);
}
