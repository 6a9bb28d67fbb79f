import { Ledger } from './collectives/ledger.js';
import { COMMUNICATOR_CLASSES } from './communicators/classes.js';
import type { CoreSettings } from './composition/core-plugin.js';
import type { Endpoint } from './contracts/device.js';
import type { Job } from './contracts/launcher.js';
import { MpiError } from './errors.js';
import { ContextTable } from './matching/context-table.js';
import { Queues } from './matching/queues.js';
import { BlockPool } from './memory/pool.js';
import { Loopback } from './messaging/loopback.js';
import { SendBuffer } from './messaging/send-buffer.js';
import { Engine } from './progress/engine.js';
import { Interrupts } from './progress/interrupts.js';
import type { Request } from './requests/request.js';
import type { Selector } from './selection/selector.js';

/** The state that all communicators of a rank share. */
export class Runtime {
  readonly engine: Engine;
  readonly interrupts: Interrupts;
  readonly queues = new Queues();
  readonly contexts = new ContextTable(this.queues.contexts);
  readonly classes = COMMUNICATOR_CLASSES;
  readonly scratch = new BlockPool();
  readonly ledger = new Ledger();
  readonly sendBuffer: SendBuffer;
  /** What carries messages to each world rank. */
  readonly endpoints: Endpoint[];
  /** The names of the devices that any rank uses. */
  readonly devices: string[] = [];
  /** Open windows and locks. Finalize has each `finish` in order, waits for their requests, and then releases them. */
  readonly unfinished = new Set<{ finish(): Request<unknown> | void; release(): void }>();
  private readonly closers: (() => void)[] = [];

  constructor(
    readonly job: Job,
    settings: CoreSettings,
    spinMicroseconds: number,
    readonly selector: Selector,
  ) {
    this.engine = new Engine(job.memory.doorbellOf(job.rank), spinMicroseconds);
    const share = settings.asyncProgress === 'off' ? 0 : settings.asyncProgressPercent / 100;
    this.interrupts = new Interrupts(this.engine, job, share);
    this.sendBuffer = new SendBuffer(this.engine, settings.bsendLimit);
    const loopback = new Loopback(this.queues, settings.selfLimit);
    this.endpoints = Array.from({ length: job.size }, () => loopback);
  }

  addEndpoint(name: string, endpoint: Endpoint, peers: readonly number[]): void {
    this.devices.push(name);
    for (const peer of peers) this.endpoints[peer] = endpoint;
    this.onClose(() => endpoint.close?.());
    if (peers.length === 0) return;
    this.engine.add(endpoint);
    if (endpoint.matcher === undefined) return;
    if (this.queues.hasMatcher) {
      const problem = `${name} and another device in use both match messages by themselves.`;
      throw new MpiError('MPI_ERR_OTHER', problem, 'Keep only one of them in the stack.', { call: 'init' });
    }
    this.queues.delegate(endpoint.matcher, peers);
  }

  onClose(closer: () => void): void {
    this.closers.push(closer);
  }

  /** Closes the parts in the reverse of the order that they opened in, which the container would not keep. */
  close(): void {
    this.interrupts.stop();
    for (const part of this.unfinished) part.release();
    this.engine.stop();
    for (const closer of this.closers.reverse()) closer();
    this.job.leave();
  }
}
