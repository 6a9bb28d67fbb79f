import {
  BlockPool,
  MpiError,
  type DeviceContext,
  type Endpoint,
  type Region,
  type SendOperation,
} from '../../core/index.js';
import type { Connection } from './connection.js';
import { flowSettings, type FlowSettings } from './flow-control.js';
import { Steps } from './steps.js';
import { WatchList } from './watch-list.js';

/** An endpoint that keeps a connection to each peer, made on first use. */
export abstract class Station<C extends Connection = Connection> implements Endpoint {
  readonly steps: Steps;
  readonly waiting = new WatchList();
  /** Where unexpected messages are kept. */
  readonly pool = new BlockPool();
  /** Each sender's share of the limit on unexpected data. */
  readonly allowance: number;
  private readonly connections: (C | undefined)[];
  private held = 0;
  private overflowed = false;

  constructor(
    readonly context: DeviceContext,
    device: string,
    private readonly flow: FlowSettings,
  ) {
    const { size } = context.job;
    this.steps = new Steps(context.events, device);
    this.connections = Array.from({ length: size }, () => undefined);
    this.allowance = flow.flowControl ? Math.floor(flow.unexpectedLimit / Math.max(size - 1, 1)) : Infinity;
  }

  trySend(peer: number, context: number, tag: number, data: Region): boolean {
    return this.connection(peer).trySend(context, tag, data);
  }

  send(send: SendOperation): void {
    this.connection(send.peer).send(send);
  }

  cancel(send: SendOperation): boolean {
    return this.connection(send.peer).cancel(send);
  }

  poll(): boolean {
    const collected = this.collect();
    const flushed = this.waiting.flush();
    if (this.overflowed) this.reportOverflow();
    return collected || flushed;
  }

  /** Accounts for unexpected data that is taken in or, if negative, let go. */
  hold(cost: number): void {
    this.held += cost;
    if (cost > 0 && !this.flow.flowControl && this.held > this.flow.unexpectedLimit) this.overflowed = true;
  }

  connection(peer: number): C {
    return (this.connections[peer] ??= this.connect(peer));
  }

  protected abstract connect(peer: number): C;

  /** Hands some of what has arrived to the connections. False only if there was nothing. */
  protected abstract collect(): boolean;

  /** Thrown at the end of a poll, when the message that passed the limit has been kept. */
  private reportOverflow(): never {
    this.overflowed = false;
    const { device } = this.steps;
    const limit = flowSettings.unexpectedLimit.format(this.flow.unexpectedLimit);
    const problem = `Unexpected messages take ${this.held} bytes, and ${device}.unexpectedLimit is ${limit}.`;
    throw new MpiError('MPI_ERR_NO_MEM', problem, `Raise it, post receives earlier, or turn ${device}.flowControl on.`);
  }
}
