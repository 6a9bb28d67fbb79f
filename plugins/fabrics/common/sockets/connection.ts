import { Memory, type FrameReceiver, type Link, type Region } from '../../../../core/index.js';
import { Dialer, type Address, type Caller, type Site } from './dialer.js';
import { FrameReader } from './frame-reader.js';
import { FrameWriter } from './frame-writer.js';
import { say } from './greeting.js';
import { Liveness } from './liveness.js';
import { WRITABLE, type Handler } from './poller.js';
import type { Socket } from './socket.js';
import { BUFFER_BYTES, MAX_FRAME } from './wire.js';

export interface Owner extends Site {
  readonly rank: number;
  readonly fabric: string;
  readonly receiver: FrameReceiver;
  /** The connection whose frames are being handed on. It stays set if the receiver throws. */
  reading: Connection | undefined;
  lost(peer: number, why: string): void;
}

/** The link to one peer. It calls the peer when the first frame is sent, unless the peer has called first. */
export class Connection implements Link, Handler, Caller {
  readonly maxFrame = MAX_FRAME;
  readonly memory = Memory.allocate(BUFFER_BYTES);
  /** Whether the peer has finalized or is lost. What is sent to it then is dropped. */
  over = false;
  private readonly writer = new FrameWriter(this.memory);
  private readonly reader: FrameReader;
  private socket: Socket | undefined = undefined;
  private dialer: Dialer | undefined = undefined;
  private liveness: Liveness | undefined = undefined;
  /** Whether the socket is full, so that frames gather until it is writable. */
  private busy = false;
  private leaving = false;
  private saidGoodbye = false;

  constructor(
    private readonly owner: Owner,
    readonly peer: number,
    readonly address: Address,
  ) {
    this.reader = new FrameReader(Memory.allocate(BUFFER_BYTES), peer, owner.receiver);
  }

  reserve(bytes: number): number {
    return this.writer.reserve(bytes);
  }

  commit(): void {
    this.writer.commit();
    this.send();
  }

  commitWith(payload: Region, sent: () => void): void {
    this.writer.commitWith(payload, sent);
    this.send();
  }

  /** Takes the peer's call, or returns false. When two calls cross, that of the lower rank is kept. */
  answer(socket: Socket, welcome: Buffer): boolean {
    const crossed = this.dialer !== undefined && this.owner.rank < this.peer;
    if (this.over || this.socket !== undefined || crossed || !say(socket, welcome)) return false;
    this.dialer?.stop();
    this.connected(socket);
    return true;
  }

  connected(socket: Socket): void {
    this.socket = socket;
    this.dialer = undefined;
    this.liveness = new Liveness(socket, this.owner.timeout);
    socket.sendPromptly();
    this.owner.poller.add(socket.descriptor, this);
    this.flush(socket);
  }

  unreachable(why: string): void {
    this.end(why);
  }

  /** Whether reading is all that it waits for. */
  get onlyReads(): boolean {
    return this.socket !== undefined && !this.busy;
  }

  ready(events: number): void {
    if ((events & WRITABLE) !== 0 && this.socket !== undefined) this.flush(this.socket);
    if (events !== WRITABLE) this.read();
  }

  /** False if nothing had come. */
  read(): boolean {
    const { socket, owner } = this;
    if (socket === undefined) return false;
    owner.reading = this;
    const flow = this.reader.read(socket);
    owner.reading = undefined;
    if (flow === 'open' || flow === 'idle') return flow === 'open';
    if (flow === 'malformed') this.end('it sent a malformed frame');
    // Hanging up is how a peer acknowledges a goodbye.
    else if (flow === 'goodbye' || this.saidGoodbye) this.end();
    else this.end(`its connection ${socket.error === undefined ? 'closed' : `failed (${socket.error})`}`);
    return true;
  }

  checkLiveness(): void {
    if (this.liveness?.check() === false)
      this.end(`its machine has been silent for ${this.owner.fabric}.timeout, ${this.owner.timeout} s`);
  }

  /** Sends what is left and a goodbye. The connection is over once the peer has read them. */
  leave(): void {
    this.leaving = true;
    if (this.socket !== undefined) this.flush(this.socket);
    else if (this.dialer === undefined) this.end();
  }

  private send(): void {
    if (this.socket !== undefined) {
      if (!this.busy) this.flush(this.socket);
    } else if (this.over) this.writer.clear();
    else if (this.dialer === undefined) (this.dialer = new Dialer(this.owner, this)).dial();
  }

  private flush(socket: Socket): void {
    const { writer } = this;
    writer.flush(socket);
    if (this.leaving && !this.saidGoodbye && (this.saidGoodbye = writer.goodbye())) writer.flush(socket);
    if (this.busy === writer.empty) this.owner.poller.reportWritable(socket.descriptor, (this.busy = !this.busy));
  }

  private end(why?: string): void {
    const { socket, owner } = this;
    this.over = true;
    this.socket = this.dialer = this.liveness = undefined;
    if (socket !== undefined) {
      owner.poller.remove(socket.descriptor);
      socket.close();
    }
    this.writer.clear();
    if (why !== undefined) owner.lost(this.peer, why);
  }
}
