// Puts and gets for memory that the peer cannot address: ordinary arrays, and the flags in requests. They pass
// through a window in each direction, and the memory's owner makes the last copy.
import { Fifo, type FrameReceiver, type Memory, type Region } from '../../../core/index.js';
import { CHUNK_BYTES, Inflow, Outflow } from '../chunks.js';
import type { Completable } from '../intake.js';
import { beginFrame, HEADER_BYTES } from '../frames.js';
import { POINTER_BYTES, readPointer, writePointer, type Pointer } from './pointer.js';
import type { WindowReader, WindowWriter } from './window.js';

const enum Staged {
  Chunk,
  Get,
  Flag,
}

/** The protocol whose memory is staged. Transfers go by the number that their message's sender gave it. */
export interface StagingOwner {
  readonly peer: number;
  /** The data that the peer is getting. */
  sourceOf(id: number): Region;
  /** The peer has set a flag of a request, and perhaps left a pointer with it. */
  flagged(flag: number, id: number, pointer: Pointer | undefined): void;
}

interface Note {
  readonly kind: Staged;
  readonly flag: number;
  readonly id: number;
  readonly pointer?: Pointer;
  readonly next?: Completable;
}

export class Staging implements FrameReceiver {
  private readonly notes = new Fifo<Note>();
  private readonly outflows = new Fifo<[Outflow, Completable | undefined]>();
  private readonly inflows = new Map<number, [Inflow, Completable | undefined]>();
  private readonly chunkLimit: number;

  constructor(
    private readonly owner: StagingOwner,
    private readonly writer: WindowWriter,
    private readonly reader: WindowReader,
  ) {
    this.chunkLimit = Math.min(CHUNK_BYTES, writer.maxFrame - HEADER_BYTES);
  }

  get busy(): boolean {
    return this.notes.length + this.outflows.length + this.inflows.size > 0;
  }

  /** Fetches `bytes`, at least one, from the peer's private memory. */
  get(id: number, target: Region, bytes: number, next: Completable): void {
    this.expect(id, target, bytes, next);
    this.post({ kind: Staged.Get, flag: 0, id });
  }

  /** Makes ready for a put of `bytes`, at least one, by the peer. */
  expect(id: number, target: Region, bytes: number, next?: Completable): void {
    this.inflows.set(id, [new Inflow(target, bytes), next]);
  }

  /** Sends data that the peer expects. `next` completes when all of it is in the window. */
  put(id: number, source: Region, next?: Completable): void {
    this.outflows.push([new Outflow(id, source, this.chunkLimit), next]);
  }

  setFlag(flag: number, id: number, next?: Completable, pointer?: Pointer): void {
    this.post({ kind: Staged.Flag, flag, id, pointer, next });
  }

  /** Takes in the rest of a put that the peer has finished. */
  settle(id: number): void {
    while (this.inflows.has(id)) this.reader.read(this.owner.peer, this);
  }

  /** Moves one chunk each way, so that neither direction starves the other. */
  advance(): boolean {
    const read = this.reader.read(this.owner.peer, this);
    const noted = this.writeNotes();
    return this.writeChunk() || noted || read;
  }

  receive(_peer: number, memory: Memory, at: number, bytes: number): void {
    const kind: Staged = memory.i32[at >> 2];
    const id = memory.i32[(at >> 2) + 3];
    const body = at + HEADER_BYTES;
    if (kind === Staged.Get) return this.put(id, this.owner.sourceOf(id));
    if (kind === Staged.Flag) {
      const pointer = bytes > HEADER_BYTES ? readPointer(memory, body) : undefined;
      return this.owner.flagged(memory.i32[(at >> 2) + 1], id, pointer);
    }
    const [inflow, next] = this.inflows.get(id)!;
    if (!inflow.take(memory, body, bytes - HEADER_BYTES)) return;
    this.inflows.delete(id);
    next?.complete();
  }

  private post(note: Note): void {
    this.notes.push(note);
    this.writeNotes();
  }

  private writeNotes(): boolean {
    const { notes, writer } = this;
    let wrote = false;
    while (notes.length > 0) {
      const { kind, flag, id, pointer, next } = notes.peek()!;
      const body = beginFrame(writer, kind, flag, 0, id, pointer === undefined ? 0 : POINTER_BYTES);
      if (body < 0) break;
      if (pointer !== undefined) writePointer(writer.memory, body, pointer);
      writer.commit();
      notes.shift();
      next?.complete();
      wrote = true;
    }
    return wrote;
  }

  private writeChunk(): boolean {
    if (this.outflows.length === 0) return false;
    const [outflow, next] = this.outflows.peek()!;
    if (!outflow.write(this.writer, Staged.Chunk)) return false;
    if (!outflow.done) return true;
    this.outflows.shift();
    next?.complete();
    return true;
  }
}
