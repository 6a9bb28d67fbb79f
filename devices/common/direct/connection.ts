import { PeerBuffers, type Memory, type Region, type SendOperation, type SharedMemory } from '../../../core/index.js';
import { Connection } from '../connection.js';
import type { Completable } from '../intake.js';
import { creditFor } from '../flow-control.js';
import { BODY, sizeOf, Word, wordOf } from './envelope.js';
import { BUFFERED, PRIVATE, type Pointer } from './pointer.js';
import type { Staging, StagingOwner } from './staging.js';
import type { DirectStation } from './station.js';

/** The flag by which a receiver says that it is done with a send. Protocols number their other flags from 1. */
const ACKNOWLEDGED = 0;

/** A connection to a peer whose shared memory this rank can address, and whose private memory is staged. */
export abstract class DirectConnection extends Connection implements StagingOwner {
  protected readonly rank: number;
  protected readonly staging: Staging;
  protected readonly bufferMax: number;
  private readonly memory: SharedMemory;
  private readonly buffers: PeerBuffers;
  private readonly creditIn: Int32Array;
  private readonly creditOut: Int32Array;

  constructor(
    private readonly home: DirectStation,
    peer: number,
  ) {
    super(home, peer);
    const { rank, memory } = home.context.job;
    this.rank = rank;
    this.memory = memory;
    this.bufferMax = home.bufferMax;
    this.staging = home.openStaging(this);
    this.buffers = new PeerBuffers(memory, home.steps.device, peer);
    this.creditIn = home.creditWord(rank, peer);
    this.creditOut = home.creditWord(peer, rank);
  }

  override get waiting(): boolean {
    return super.waiting || this.open.size > 0 || this.staging.busy;
  }

  override flush(): boolean {
    const started = super.flush();
    return this.staging.advance() || started;
  }

  sourceOf(id: number): Region {
    const { data } = this.open.get(id)!;
    this.steps.note('out', 'stage', this.peer, data.bytes);
    return data;
  }

  flagged(_flag: number, id: number): void {
    this.steps.note('in', 'acknowledge', this.peer, 0);
    this.untrack(id).complete();
  }

  /** Handles an envelope from the peer, whose memory is reused when this returns. */
  abstract arrive(memory: Memory, at: number): void;

  protected acknowledge(id: number, next: Completable | undefined): void {
    this.steps.note('out', 'acknowledge', this.peer, 0);
    this.staging.setFlag(ACKNOWLEDGED, id, next);
    this.watch();
  }

  protected returnCredit(credit: number): void {
    Atomics.add(this.creditOut, 0, credit);
  }

  protected hasCredit(bytes: number): boolean {
    if (creditFor(bytes) > this.credit) this.credit += Atomics.exchange(this.creditIn, 0, 0);
    return creditFor(bytes) <= this.credit;
  }

  /** Takes an envelope whose body is its message. */
  protected takeInline(memory: Memory, at: number): void {
    const context = wordOf(memory, at, Word.Context);
    const tag = wordOf(memory, at, Word.Tag);
    this.takeEager(context, tag, wordOf(memory, at, Word.Id), memory, at + BODY, sizeOf(memory, at) | 0);
  }

  /** Takes an envelope that points at its message, to fetch it once it is matched and then acknowledge. */
  protected takePointer(memory: Memory, at: number, pointer: Pointer, source: Region | undefined): void {
    const id = wordOf(memory, at, Word.Id);
    const { bytes } = pointer;
    this.takeEnvelope(wordOf(memory, at, Word.Context), wordOf(memory, at, Word.Tag), bytes, (receive) => {
      const { target } = receive;
      this.steps.note('in', 'get', this.peer, bytes);
      if (source === undefined && bytes > 0) {
        this.staging.get(id, target, bytes, { complete: () => this.acknowledge(id, receive) });
        return this.watch();
      }
      if (source !== undefined) this.copy(target, source);
      if (pointer.segment !== BUFFERED) return this.acknowledge(id, receive);
      // The sender has moved on, and may not make room for the acknowledgement for a long time.
      this.acknowledge(id, undefined);
      receive.complete();
    });
  }

  /** Moves data between this rank's memory and memory of the peer that it can address. */
  protected copy(target: Region, source: Region): void {
    target.copyFrom(source);
  }

  protected addressable(data: Region): boolean {
    return data.bytes > 0 && data.dense && this.memory.owns(data.data.buffer);
  }

  /** Every pointer made here must reach the peer, in order. */
  protected pointerTo(data: Region): Pointer {
    const { bytes } = data;
    if (!this.addressable(data)) return { segment: PRIVATE, offset: 0, bytes };
    return { segment: this.buffers.numberOf(data.data.buffer), offset: data.data.byteOffset + data.start, bytes };
  }

  /** The memory that a pointer from the peer names, unless it is private. Call it as each pointer arrives. */
  view({ segment, offset, bytes }: Pointer): Region | undefined {
    if (segment === PRIVATE) return undefined;
    if (segment === BUFFERED) return this.home.buffers.view(this.peer, offset, bytes);
    return this.buffers.view(segment, offset, bytes);
  }

  private mayBuffer({ mode, data }: SendOperation): boolean {
    const { bytes } = data;
    return mode !== 'synchronous' && bytes > 0 && bytes <= this.bufferMax && this.home.buffers.fits(bytes);
  }

  /** Numbers a send that the peer is to fetch. Where a copy can be offered in its place, the send completes now. */
  protected advertise(send: SendOperation): [id: number, pointer: Pointer] {
    const { data } = send;
    if (!this.mayBuffer(send)) return [this.track(send), this.pointerTo(data)];
    const { buffers } = this.home;
    const { bytes } = data;
    const offset = buffers.store(data);
    this.steps.note('local', 'buffer', this.peer, bytes);
    const id = this.track({
      data: buffers.view(this.rank, offset, bytes),
      complete: () => buffers.release(offset, bytes),
    });
    send.complete();
    return [id, { segment: BUFFERED, offset, bytes }];
  }
}
