import type { Channel, DeviceContext, FrameReceiver, Memory, PayloadTarget, SendOperation } from '../../core/index.js';
import { Station } from '../common/station.js';
import { CompletionQueue } from './completion-queue.js';
import { GniConnection } from './connection.js';
import { DmaPool } from './dma-pool.js';
import { Engines } from './engines.js';
import { Faults } from './faults.js';
import { Mailbox, type Nic } from './mailbox.js';
import { RegistrationCache } from './registration-cache.js';
import { mailboxLimit, NEMESIS_HEADER, type GniSettings } from './settings.js';

/** One rank's Gemini: the resources that its connections share. */
export class GniEndpoint extends Station<GniConnection> implements Nic, FrameReceiver {
  readonly completions: CompletionQueue;
  readonly faults: Faults;
  readonly engines: Engines;
  readonly dma: DmaPool;
  readonly registrations: RegistrationCache;
  /** The most data in a message of each eager protocol. */
  readonly e0Limit: number;
  readonly e1Limit: number;
  private channel!: Channel;

  constructor(
    context: DeviceContext,
    readonly settings: GniSettings,
  ) {
    super(context, 'gni', settings);
    const { rank, size, memory } = context.job;
    const bell = memory.doorbellOf(rank);
    this.completions = new CompletionQueue(bell);
    this.faults = new Faults(settings.errorPercent, settings.errorSeed, rank);
    this.engines = new Engines(this.steps, settings.rdmaThreshold, bell);
    this.dma = new DmaPool(settings.dmaBuffers);
    this.registrations = new RegistrationCache(this.steps, settings.registrations, settings.lazyDeregistration);
    this.e0Limit = mailboxLimit(settings, size);
    this.e1Limit = Math.min(settings.eagerLimit - NEMESIS_HEADER, this.dma.capacity);
  }

  async attach(): Promise<this> {
    this.channel = await this.context.connect(this);
    if (!this.settings.dynamicConnections) for (const peer of this.context.peers) this.connection(peer);
    return this;
  }

  override send(send: SendOperation): void {
    super.send(send);
    this.completions.drain();
  }

  override poll(): boolean {
    const worked = super.poll();
    const moved = this.engines.advance();
    return this.completions.drain() || moved || worked;
  }

  receive(peer: number, memory: Memory, at: number, bytes: number): void {
    this.connection(peer).receive(memory, at, bytes);
  }

  place(peer: number, memory: Memory, at: number, _bytes: number, payloadBytes: number): PayloadTarget {
    return this.connection(peer).place(memory, at, payloadBytes);
  }

  protected connect(peer: number): GniConnection {
    this.steps.note('local', 'mailbox', peer, this.e0Limit);
    return new GniConnection(this, peer, new Mailbox(this, peer, this.channel.link(peer), this.settings.mailboxSlots));
  }

  protected collect(): boolean {
    return this.channel.poll();
  }
}
