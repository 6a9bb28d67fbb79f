import { ANY_SOURCE, ANY_TAG, PROC_NULL } from '../constants.js';
import type { Arrival, SendMode } from '../contracts/device.js';
import { Datatype } from '../datatypes/datatype.js';
import { MpiError, show } from '../errors.js';
import { Region, type MessageBuffer } from '../memory/region.js';
import { Message } from '../messaging/message.js';
import type { Port } from '../messaging/port.js';
import { DerivedRequest, JointRequest } from '../requests/derived.js';
import { PersistentRequest } from '../requests/persistent.js';
import type { Request } from '../requests/request.js';
import { EMPTY_STATUS, statusOf, type Status } from '../requests/status.js';
import { encodeValue } from '../values/codec.js';
import { receivedValue } from '../values/received.js';

/**
 * The calls of a {@link Communicator} that pass a message from one rank to another.
 * Two messages from one rank that match the same receive arrive in the order they were sent.
 * @group Programs
 */
export abstract class PointToPoint {
  /** @internal */
  readonly port: Port;

  /** @internal */
  constructor(port: Port) {
    this.port = port;
  }

  /** Sends, and returns when the buffer may be reused. That may be only once the receive is posted. */
  send(buffer: MessageBuffer, dest: number, tag = 0): void {
    this.port.send(outgoing(this.port, buffer, dest, tag, 'send'), dest, tag, 'standard', 'send');
  }

  /** Sends, and returns only once a receive has matched. */
  ssend(buffer: MessageBuffer, dest: number, tag = 0): void {
    this.port.send(outgoing(this.port, buffer, dest, tag, 'ssend'), dest, tag, 'synchronous', 'ssend');
  }

  /** Sends a copy, and returns at once. The copies are bounded by `mpi.bufferAttach` or `core.bsendLimit`. */
  bsend(buffer: MessageBuffer, dest: number, tag = 0): void {
    sendCopy(this.port, outgoing(this.port, buffer, dest, tag, 'bsend'), dest, tag, 'bsend');
  }

  /** Sends to a rank that has already posted the receive. */
  rsend(buffer: MessageBuffer, dest: number, tag = 0): void {
    this.port.send(outgoing(this.port, buffer, dest, tag, 'rsend'), dest, tag, 'ready', 'rsend');
  }

  /** Receives a message, which may be shorter than the buffer. */
  recv(buffer: MessageBuffer, source = ANY_SOURCE, tag = ANY_TAG): Status {
    const { port } = this;
    const request = port.startRecv(incoming(port, buffer, source, tag, 'recv'), source, tag, 'recv');
    port.engine.wait(request);
    return request.result();
  }

  /** Starts a `send`. */
  isend(buffer: MessageBuffer, dest: number, tag = 0): Request {
    const { port } = this;
    const data = outgoing(port, buffer, dest, tag, 'isend');
    return port.trySend(data, dest, tag) ? port.finishedSend() : port.startSend(data, dest, tag, 'standard');
  }

  /** Starts an `ssend`. */
  issend(buffer: MessageBuffer, dest: number, tag = 0): Request {
    return this.port.startSend(outgoing(this.port, buffer, dest, tag, 'issend'), dest, tag, 'synchronous');
  }

  /** Makes a `bsend`; the request is complete from the start. */
  ibsend(buffer: MessageBuffer, dest: number, tag = 0): Request {
    return sendCopy(this.port, outgoing(this.port, buffer, dest, tag, 'ibsend'), dest, tag, 'ibsend');
  }

  /** Starts an `rsend`. */
  irsend(buffer: MessageBuffer, dest: number, tag = 0): Request {
    return this.port.startSend(outgoing(this.port, buffer, dest, tag, 'irsend'), dest, tag, 'ready');
  }

  /** Starts a `recv`. */
  irecv(buffer: MessageBuffer, source = ANY_SOURCE, tag = ANY_TAG): Request {
    return this.port.startRecv(incoming(this.port, buffer, source, tag, 'irecv'), source, tag, 'irecv');
  }

  /** Prepares a `send` to be started many times. */
  sendInit(buffer: MessageBuffer, dest: number, tag = 0): PersistentRequest {
    return persistentSend(this.port, buffer, dest, tag, 'standard', 'sendInit');
  }

  /** Prepares an `ssend` to be started many times. */
  ssendInit(buffer: MessageBuffer, dest: number, tag = 0): PersistentRequest {
    return persistentSend(this.port, buffer, dest, tag, 'synchronous', 'ssendInit');
  }

  /** Prepares a `bsend` to be started many times. */
  bsendInit(buffer: MessageBuffer, dest: number, tag = 0): PersistentRequest {
    return persistentSend(this.port, buffer, dest, tag, 'buffered', 'bsendInit');
  }

  /** Prepares an `rsend` to be started many times. */
  rsendInit(buffer: MessageBuffer, dest: number, tag = 0): PersistentRequest {
    return persistentSend(this.port, buffer, dest, tag, 'ready', 'rsendInit');
  }

  /** Prepares a `recv` to be started many times. */
  recvInit(buffer: MessageBuffer, source = ANY_SOURCE, tag = ANY_TAG): PersistentRequest {
    const { port } = this;
    const data = incoming(port, buffer, source, tag, 'recvInit');
    return persistent(port, () => port.startRecv(data, source, tag, 'recvInit'));
  }

  /** Sends and receives at once, so that a ring or a halo exchange cannot deadlock. */
  sendrecv(
    send: MessageBuffer,
    dest: number,
    sendTag: number,
    recv: MessageBuffer,
    source = ANY_SOURCE,
    recvTag = ANY_TAG,
  ): Status {
    const { port } = this;
    const data = outgoing(port, send, dest, sendTag, 'sendrecv');
    const receive = port.startRecv(incoming(port, recv, source, recvTag, 'sendrecv'), source, recvTag, 'sendrecv');
    if (!port.trySend(data, dest, sendTag)) port.engine.wait(port.startSend(data, dest, sendTag, 'standard'));
    port.engine.wait(receive);
    return receive.result();
  }

  /** Starts a `sendrecv`. */
  isendrecv(
    send: MessageBuffer,
    dest: number,
    sendTag: number,
    recv: MessageBuffer,
    source = ANY_SOURCE,
    recvTag = ANY_TAG,
  ): Request {
    const { port } = this;
    const data = outgoing(port, send, dest, sendTag, 'isendrecv');
    const receive = port.startRecv(incoming(port, recv, source, recvTag, 'isendrecv'), source, recvTag, 'isendrecv');
    return new JointRequest(receive, port.startSend(data, dest, sendTag, 'standard'));
  }

  /** Sends the buffer's contents and receives into the same buffer. */
  sendrecvReplace(buffer: MessageBuffer, dest: number, sendTag = 0, source = ANY_SOURCE, recvTag = ANY_TAG): Status {
    return replace(this.port, buffer, dest, sendTag, source, recvTag, 'sendrecvReplace').wait();
  }

  /** Starts a `sendrecvReplace`. */
  isendrecvReplace(buffer: MessageBuffer, dest: number, sendTag = 0, source = ANY_SOURCE, recvTag = ANY_TAG): Request {
    return replace(this.port, buffer, dest, sendTag, source, recvTag, 'isendrecvReplace');
  }

  /** Waits for a message and describes it, without receiving it. The status counts items of `type`. */
  probe(source = ANY_SOURCE, tag = ANY_TAG, type = Datatype.BYTE): Status {
    checkProbe(this.port, source, tag, type, 'probe');
    return describe(this.port, this.port.probe(source, tag, false), type);
  }

  /** Like `probe` without blocking: undefined if no such message has arrived. */
  iprobe(source = ANY_SOURCE, tag = ANY_TAG, type = Datatype.BYTE): Status | undefined {
    checkProbe(this.port, source, tag, type, 'iprobe');
    const arrival = this.port.iprobe(source, tag, false);
    return arrival && describe(this.port, arrival, type);
  }

  /** Like `probe`, but sets the message aside, so that only the caller can receive it. */
  mprobe(source = ANY_SOURCE, tag = ANY_TAG, type = Datatype.BYTE): Message {
    checkProbe(this.port, source, tag, type, 'mprobe');
    const arrival = this.port.probe(source, tag, true);
    return new Message(this.port, arrival, describe(this.port, arrival, type));
  }

  /** Like `mprobe` without blocking: undefined if no such message has arrived. */
  improbe(source = ANY_SOURCE, tag = ANY_TAG, type = Datatype.BYTE): Message | undefined {
    checkProbe(this.port, source, tag, type, 'improbe');
    const arrival = this.port.iprobe(source, tag, true);
    return arrival && new Message(this.port, arrival, describe(this.port, arrival, type));
  }

  /** Sends anything that `structuredClone` accepts. */
  sendValue(value: unknown, dest: number, tag = 0): void {
    this.port.checkSend(dest, tag, 'sendValue');
    this.port.send(encodeValue(value, 'sendValue'), dest, tag, 'standard', 'sendValue');
  }

  /** Starts a `sendValue`. The value is copied at once, and may be changed afterwards. */
  isendValue(value: unknown, dest: number, tag = 0): Request {
    this.port.checkSend(dest, tag, 'isendValue');
    return this.port.startSend(encodeValue(value, 'isendValue'), dest, tag, 'standard');
  }

  /** Receives a value of any size; undefined from `PROC_NULL`. To learn its sender, use `mprobe`. */
  recvValue<T = unknown>(source = ANY_SOURCE, tag = ANY_TAG): T {
    this.port.checkRecv(source, tag, 'recvValue');
    const request = this.port.startRecv(undefined, source, tag, 'recvValue');
    this.port.engine.wait(request);
    return receivedValue(request, 'recvValue') as T;
  }

  /** Starts a `recvValue`. If it is cancelled, its result is undefined. */
  irecvValue<T = unknown>(source = ANY_SOURCE, tag = ANY_TAG): Request<T> {
    this.port.checkRecv(source, tag, 'irecvValue');
    const request = this.port.startRecv(undefined, source, tag, 'irecvValue');
    return new DerivedRequest(request, () => receivedValue(request, 'irecvValue') as T);
  }
}

/** A persistent request that refuses to start once its communicator is freed. */
function persistent(port: Port, begin: () => Request): PersistentRequest {
  return new PersistentRequest(
    port.engine,
    () => {
      port.admit('start');
      return begin();
    },
    EMPTY_STATUS,
  );
}

function outgoing(port: Port, buffer: MessageBuffer, dest: number, tag: number, call: string): Region {
  port.checkSend(dest, tag, call);
  return Region.of(buffer, call);
}

function incoming(port: Port, buffer: MessageBuffer, source: number, tag: number, call: string): Region {
  port.checkRecv(source, tag, call);
  return Region.of(buffer, call);
}

function checkProbe(port: Port, source: number, tag: number, type: Datatype, call: string): void {
  port.checkRecv(source, tag, call);
  if (type instanceof Datatype) return;
  throw new MpiError('MPI_ERR_TYPE', `The type is ${show(type)}.`, 'Pass a Datatype, or none to count bytes.', {
    call,
  });
}

function describe(port: Port, { peer, tag, bytes }: Arrival, type: Datatype): Status {
  return statusOf(port.rankOf(peer), tag, bytes, type);
}

function sendCopy(port: Port, data: Region, dest: number, tag: number, call: string): Request {
  if (dest !== PROC_NULL)
    port.runtime.sendBuffer.send(data, (copy) => port.startSend(copy, dest, tag, 'standard'), call);
  return port.finishedSend();
}

function persistentSend(
  port: Port,
  buffer: MessageBuffer,
  dest: number,
  tag: number,
  mode: SendMode | 'buffered',
  call: string,
): PersistentRequest {
  const data = outgoing(port, buffer, dest, tag, call);
  return persistent(port, () =>
    mode === 'buffered' ? sendCopy(port, data, dest, tag, call) : port.startSend(data, dest, tag, mode),
  );
}

function replace(
  port: Port,
  buffer: MessageBuffer,
  dest: number,
  sendTag: number,
  source: number,
  recvTag: number,
  call: string,
): Request {
  port.checkSend(dest, sendTag, call);
  const data = incoming(port, buffer, source, recvTag, call);
  const send = port.startSend(data.snapshot(), dest, sendTag, 'standard');
  return new JointRequest(port.startRecv(data, source, recvTag, call), send);
}
