// The design of "CRI/EPCC MPI for CRAY T3D": every protocol message goes through the receiver's shared queue.
import { Fifo, type DeviceContext, type Memory, type Region, type SendOperation } from '../../core/index.js';
import type { Landing } from '../common/connection.js';
import type { Completable } from '../common/intake.js';
import { BODY, kindOf, senderOf, sizeOf, Word, wordOf, writeEnvelope } from '../common/direct/envelope.js';
import { readPointer, writePointer } from '../common/direct/pointer.js';
import { DirectStation } from '../common/direct/station.js';
import { SymmetricHeap } from '../common/direct/symmetric-heap.js';
import { creditFor } from '../common/flow-control.js';
import { T3dConnection } from './connection.js';
import type { T3dSettings } from './settings.js';
import { queueBytes, SharedQueue } from './shared-queue.js';
import { Pe } from './shmem.js';

const enum Kind {
  /** Transfer: the message is in the envelope. */
  T,
  /** Transfer, acknowledge. */
  TA,
  /** Request, transfer, acknowledge: the receiver gets the message. */
  RTA,
  /** Request, acknowledge, transfer: the sender puts it. */
  RAT,
  /** Ends a TA or an RTA. */
  Acknowledge,
  /** The acknowledgement in a RAT, which names the receiver's buffer. */
  Address,
  /** The sender's own acknowledgement, which ends a RAT. */
  Completed,
}

const STEP_NAMES = ['T', 'TA', 'RTA', 'RAT', 'acknowledge', 'address', 'completed'];
/** The data that fits in an envelope. */
const INLINE_BYTES = 24;
/** On the T3D a put was twice as fast as a get, which above this size paid for RAT's extra message. */
const LARGEST_UNBUFFERED_GET = 512;

interface Reply {
  readonly kind: Kind;
  readonly id: number;
  readonly next?: Completable;
  /** For `Address`: the size of the message, and where it is to go. */
  readonly put?: [bytes: number, landing: Landing];
}

export class QueueEndpoint extends DirectStation<QueueConnection> {
  private readonly heap: SymmetricHeap;
  private readonly memory: Memory;
  private readonly own: SharedQueue;
  private readonly slots: number;

  constructor(context: DeviceContext, settings: T3dSettings) {
    super(context, 't3d', settings);
    this.slots = settings.queueSlots;
    this.heap = new SymmetricHeap(context.job, 't3d queue', queueBytes(this.slots));
    const pe = new Pe(context, this.heap, context.job.rank, this.steps);
    this.memory = pe.heap;
    this.own = new SharedQueue(pe, this.slots, this.bells);
  }

  protected connect(peer: number): QueueConnection {
    const pe = new Pe(this.context, this.heap, peer, this.steps);
    return new QueueConnection(this, pe, new SharedQueue(pe, this.slots, this.bells));
  }

  protected collect(): boolean {
    const slot = this.own.peek();
    if (slot < 0) return false;
    this.connection(senderOf(this.memory, slot)).arrive(this.memory, slot);
    this.own.consume();
    return true;
  }
}

class QueueConnection extends T3dConnection {
  private readonly replies = new Fifo<Reply>();

  constructor(
    endpoint: QueueEndpoint,
    pe: Pe,
    private readonly queue: SharedQueue,
  ) {
    super(endpoint, pe);
  }

  override get waiting(): boolean {
    return super.waiting || this.replies.length > 0;
  }

  override flush(): boolean {
    const replied = this.writeReplies();
    return super.flush() || replied;
  }

  arrive(memory: Memory, at: number): void {
    const kind: Kind = kindOf(memory, at);
    this.steps.note('in', STEP_NAMES[kind], this.peer, sizeOf(memory, at));
    if (kind === Kind.T || kind === Kind.TA) this.takeInline(memory, at);
    else this.takeControl(kind, wordOf(memory, at, Word.Id), memory, at);
  }

  protected sendOutright(context: number, tag: number, data: Region): boolean {
    if (data.bytes > INLINE_BYTES || !this.hasCredit(data.bytes)) return false;
    const slot = this.queue.claim();
    if (slot < 0) return false;
    this.transfer(slot, context, tag, 0, data);
    return true;
  }

  protected start(send: SendOperation): boolean {
    const slot = this.queue.claim();
    if (slot < 0) return false;
    const { context, tag, data } = send;
    const { bytes } = data;
    if (bytes <= INLINE_BYTES) {
      const waits = send.mode === 'synchronous' || !this.hasCredit(bytes);
      this.transfer(slot, context, tag, waits ? this.track(send) : 0, data);
      if (!waits) send.complete();
    } else if (this.receiverGets(send)) {
      const [id, pointer] = this.advertise(send);
      writePointer(this.pe.heap, slot + BODY, pointer);
      this.publish(slot, Kind.RTA, context, tag, id, bytes);
    } else this.publish(slot, Kind.RAT, context, tag, this.track(send), bytes);
    return true;
  }

  protected override acknowledge(id: number, next: Completable | undefined): void {
    this.reply({ kind: Kind.Acknowledge, id, next });
  }

  /** A standard message that could be buffered goes by RTA, even when the buffers are full. */
  private receiverGets({ mode, data }: SendOperation): boolean {
    return data.bytes <= LARGEST_UNBUFFERED_GET || (mode !== 'synchronous' && data.bytes <= this.bufferMax);
  }

  private takeControl(kind: Kind, id: number, memory: Memory, at: number): void {
    if (kind === Kind.Acknowledge) return this.untrack(id).complete();
    if (kind === Kind.Completed) return this.landed(id);
    if (kind === Kind.RAT) {
      const bytes = sizeOf(memory, at);
      return this.takeEnvelope(wordOf(memory, at, Word.Context), wordOf(memory, at, Word.Tag), bytes, (landing) =>
        this.reply({ kind: Kind.Address, id, put: [bytes, landing] }),
      );
    }
    const pointer = readPointer(memory, at + BODY);
    if (kind === Kind.RTA) return this.takePointer(memory, at, pointer, this.view(pointer));
    const send = this.untrack(id);
    this.putTo(pointer, id, send.data, { complete: () => this.reply({ kind: Kind.Completed, id, next: send }) });
  }

  private transfer(slot: number, context: number, tag: number, id: number, data: Region): void {
    this.pe.put(slot + BODY, data);
    this.credit -= creditFor(data.bytes);
    this.publish(slot, id === 0 ? Kind.T : Kind.TA, context, tag, id, data.bytes);
  }

  private publish(slot: number, kind: Kind, context: number, tag: number, id: number, bytes: number): void {
    writeEnvelope(this.pe.heap, slot, kind, this.rank, context, tag, id, bytes);
    this.queue.publish();
    this.steps.note('out', STEP_NAMES[kind], this.peer, bytes);
  }

  private reply(reply: Reply): void {
    this.replies.push(reply);
    this.writeReplies();
    this.watch();
  }

  private writeReplies(): boolean {
    const before = this.replies.length;
    while (this.replies.length > 0) {
      const slot = this.queue.claim();
      if (slot < 0) break;
      const { kind, id, next, put } = this.replies.shift()!;
      if (put !== undefined) writePointer(this.pe.heap, slot + BODY, this.expose(id, ...put));
      this.publish(slot, kind, 0, 0, id, 0);
      next?.complete();
    }
    return this.replies.length < before;
  }
}
