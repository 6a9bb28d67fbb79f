import type { Group } from '../communicators/group.js';
import { ANY_SOURCE, ANY_TAG, PROC_NULL, TAG_UB } from '../constants.js';
import type { Arrival, SendMode } from '../contracts/device.js';
import { MpiError, show } from '../errors.js';
import type { Context } from '../matching/queues.js';
import { Region } from '../memory/region.js';
import type { Engine } from '../progress/engine.js';
import { announce, announceEnvelope, FinishedSend, RecvRequest, SendRequest } from '../requests/transfers.js';
import type { Request } from '../requests/request.js';
import type { Runtime } from '../runtime.js';

/** The data of an operation that has none. */
export const NOTHING = Region.over(new Uint8Array(0), 0, 0);

/** Sends to and receives from the ranks of a group, in one context. It turns their ranks into world ranks. */
export class Port {
  readonly engine: Engine;
  readonly size: number;
  readonly peers: readonly number[];
  freed = false;

  /**
   * `contexts` holds each member's own number for the context. The collectives of an intercommunicator also reach a
   * `remote` group, whose ranks follow the members', there and in sends and receives.
   */
  constructor(
    readonly runtime: Runtime,
    readonly group: Group,
    readonly queue: Context,
    readonly contexts: readonly number[],
    readonly remote: Group | undefined = undefined,
  ) {
    this.engine = runtime.engine;
    this.peers = remote === undefined ? group.members : [...group.members, ...remote.members];
    this.size = group.size;
  }

  /** The same context, among some of the members. */
  narrow(group: Group): Port {
    const contexts = group.members.map((peer) => this.contexts[this.group.rankOf(peer)]);
    return new Port(this.runtime, group, this.queue, contexts);
  }

  rankOf(peer: number): number {
    if (peer === PROC_NULL) return PROC_NULL;
    const rank = this.group.rankOf(peer);
    return rank < 0 && this.remote !== undefined ? this.remote.rankOf(peer) : rank;
  }

  admit(call: string): void {
    this.engine.admit(call);
    if (this.freed) refuseFreed(call);
  }

  checkSend(dest: number, tag: number, call: string): void {
    if (!this.isPlain(dest, tag)) this.examineSend(dest, tag, call);
  }

  checkRecv(source: number, tag: number, call: string): void {
    if (!this.isPlain(source, tag)) this.examineRecv(source, tag, call);
  }

  holds(rank: number): boolean {
    return typeof rank === 'number' && (rank | 0) === rank && rank >= 0 && rank < this.size;
  }

  /** Sends a standard message outright if the device can. */
  trySend(data: Region, dest: number, tag: number): boolean {
    if (dest === PROC_NULL) return true;
    const peer = this.peers[dest];
    const context = this.contexts[dest];
    if (this.runtime.endpoints[peer].trySend?.(peer, context, tag, data) !== true) return false;
    this.queue.surplus++;
    if (this.engine.events.observed) this.announceSent(peer, context, tag, data);
    return true;
  }

  startSend(data: Region, dest: number, tag: number, mode: SendMode): Request {
    if (dest === PROC_NULL) return this.finishedSend();
    const peer = this.peers[dest];
    const endpoint = this.runtime.endpoints[peer];
    const request = new SendRequest(this.engine, endpoint, peer, this.contexts[dest], tag, data, mode);
    if (this.engine.events.observed) announceEnvelope(this.engine, 'send', peer, request.context, tag, data.bytes);
    this.queue.surplus++;
    endpoint.send(request);
    return request;
  }

  /** A send that has nothing left to do. */
  finishedSend(): Request {
    return new FinishedSend(this.engine);
  }

  /** Returns when the buffer may be reused. */
  send(data: Region, dest: number, tag: number, mode: SendMode, call: string): void {
    if (mode === 'standard' && this.trySend(data, dest, tag)) return;
    const request = this.startSend(data, dest, tag, mode);
    if (request.done) return;
    if (this.peers[dest] !== this.runtime.job.rank) return this.engine.wait(request);
    request.cancel();
    const remedy = `Post the receive first, or use isend${mode === 'synchronous' ? '' : ', or raise core.selfLimit'}.`;
    throw new MpiError('MPI_ERR_OTHER', 'This send to self would wait for ever for its receive.', remedy, { call });
  }

  /** Without `data`, the receive makes a buffer to fit. */
  startRecv(data: Region | undefined, source: number, tag: number, call: string): RecvRequest {
    const request = new RecvRequest(this, this.queue, source < 0 ? source : this.peers[source], tag, data, call);
    if (source !== PROC_NULL) this.runtime.queues.post(request);
    else NO_MESSAGE.deliver(request);
    return request;
  }

  /** Receives a message that a probe has claimed. */
  startClaimed(arrival: Arrival, data: Region | undefined, call: string): RecvRequest {
    const request = new RecvRequest(this, this.queue, arrival.peer, arrival.tag, data, call);
    arrival.deliver(request);
    return request;
  }

  /** Looks among the messages that have arrived, without polling. */
  peek(source: number, tag: number, claim: boolean): Arrival | undefined {
    if (source === PROC_NULL) return NO_MESSAGE;
    const peer = source === ANY_SOURCE ? source : this.peers[source];
    return this.runtime.queues.probe({ peer, context: this.queue.id, tag }, claim);
  }

  iprobe(source: number, tag: number, claim: boolean): Arrival | undefined {
    return this.peek(source, tag, claim) ?? (this.engine.drain(), this.peek(source, tag, claim));
  }

  probe(source: number, tag: number, claim: boolean): Arrival {
    let found: Arrival | undefined;
    const probe = new Probe(this.queue, source < 0 ? source : this.peers[source], tag);
    this.engine.waitUntil(() => (found ??= this.peek(source, tag, claim)) !== undefined, probe);
    return found!;
  }

  /** The usual case, apart from the others because V8 inlines only so much code, used or not. */
  private isPlain(rank: number, tag: number): boolean {
    return isTag(rank) && rank < this.size && isTag(tag) && !this.freed && this.engine.open;
  }

  private examineSend(dest: number, tag: number, call: string): void {
    this.admit(call);
    if (!this.holds(dest) && dest !== PROC_NULL) this.refuseRank('destination', dest, 'PROC_NULL', call);
    if (!isTag(tag)) refuseTag(tag, '', call);
  }

  private examineRecv(source: number, tag: number, call: string): void {
    this.admit(call);
    if (!this.holds(source) && source !== ANY_SOURCE && source !== PROC_NULL) {
      this.refuseRank('source', source, 'ANY_SOURCE or PROC_NULL', call);
    }
    if (!isTag(tag) && tag !== ANY_TAG) refuseTag(tag, ', or ANY_TAG', call);
  }

  private announceSent(peer: number, context: number, tag: number, { bytes }: Region): void {
    announceEnvelope(this.engine, 'send', peer, context, tag, bytes);
    announce(this.engine, 'send', peer, context, tag, bytes);
  }

  private refuseRank(role: string, rank: unknown, others: string, call: string): never {
    const remedy = `Give a rank from 0 to ${this.size - 1}, or ${others}.`;
    throw new MpiError('MPI_ERR_RANK', `The ${role} is ${show(rank)}.`, remedy, { call });
  }
}

/** What a blocking probe looks for. */
export class Probe {
  constructor(
    readonly queue: Context,
    readonly peer: number,
    readonly tag: number,
  ) {}
}

/** What comes from `PROC_NULL`. */
const NO_MESSAGE: Arrival = {
  peer: PROC_NULL,
  context: 0,
  tag: ANY_TAG,
  bytes: 0,
  deliver(receive) {
    receive.accept(PROC_NULL, ANY_TAG, 0);
    receive.complete();
  },
};

function refuseFreed(call: string): never {
  const remedy = 'Free it later; in a pool, use it only in the job that it belongs to.';
  throw new MpiError('MPI_ERR_COMM', 'The communicator was freed.', remedy, { call });
}

export function isTag(tag: number): boolean {
  return typeof tag === 'number' && (tag | 0) === tag && tag >= 0;
}

export function refuseTag(tag: unknown, others: string, call: string): never {
  const remedy = `Give a whole number from 0 to ${TAG_UB}${others}.`;
  throw new MpiError('MPI_ERR_TAG', `The tag is ${show(tag)}.`, remedy, { call });
}
