// The two ways in which the data of a get or put leaves a rank.
import { Fifo, type Doorbell } from '../../core/index.js';
import { CHUNK_BYTES, Outflow, type Source } from '../common/chunks.js';
import type { Completable } from '../common/intake.js';
import { HEADER_BYTES } from '../common/frames.js';
import type { Steps } from '../common/steps.js';
import { Frame } from './frames.js';
import type { Mailbox } from './mailbox.js';

interface Descriptor {
  readonly mailbox: Mailbox;
  readonly outflow: Outflow;
  readonly next: Completable | undefined;
}

/** The transfers that wait for one peer. */
type Lane = Fifo<Descriptor>;

/**
 * Fast memory access copies a transfer within the call that posts it, whatever else is in flight. The block transfer
 * engine queues its transfers, and works on one at a time, a chunk a poll.
 */
export class Engines {
  private readonly fma = new Lanes();
  private readonly bte = new Lanes();

  constructor(
    private readonly steps: Steps,
    private readonly threshold: number,
    private readonly bell: Doorbell,
  ) {}

  /** Sends `source`, of at least one byte. `next` completes when the last transaction has succeeded. */
  post(peer: number, mailbox: Mailbox, id: number, source: Source, next?: Completable): void {
    const outflow = new Outflow(id, source, Math.min(CHUNK_BYTES, mailbox.maxFrame - HEADER_BYTES));
    const queued = source.bytes >= this.threshold;
    this.steps.note('out', queued ? 'bte' : 'fma', peer, source.bytes);
    (queued ? this.bte : this.fma).add({ mailbox, outflow, next });
    this.advance();
    this.bell.ring();
  }

  advance(): boolean {
    let worked = false;
    while (this.fma.writeChunk()) worked = true;
    return this.bte.writeChunk() || worked;
  }
}

/** Transfers by peer. Software needs the peer to take what it sends, so one whose link is full gives up its turn. */
class Lanes {
  private readonly byMailbox = new Map<Mailbox, Lane>();
  private readonly turns = new Fifo<Lane>();

  add(descriptor: Descriptor): void {
    let lane = this.byMailbox.get(descriptor.mailbox);
    if (lane === undefined) this.byMailbox.set(descriptor.mailbox, (lane = new Fifo()));
    if (lane.length === 0) this.turns.push(lane);
    lane.push(descriptor);
  }

  writeChunk(): boolean {
    const { turns } = this;
    for (let left = turns.length; left > 0; left--) {
      const lane = turns.peek()!;
      const { mailbox, outflow, next } = lane.peek()!;
      const wrote = outflow.write(mailbox, Frame.Data);
      if (outflow.done) {
        lane.shift();
        if (next !== undefined) mailbox.onSuccess(next);
      }
      if (outflow.done || !wrote) {
        turns.shift();
        if (lane.length > 0) turns.push(lane);
      }
      if (wrote) return true;
    }
    return false;
  }
}
