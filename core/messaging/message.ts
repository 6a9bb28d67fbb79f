import type { Arrival } from '../contracts/device.js';
import { MpiError } from '../errors.js';
import { Region, type MessageBuffer } from '../memory/region.js';
import { DerivedRequest } from '../requests/derived.js';
import type { Request } from '../requests/request.js';
import type { Status } from '../requests/status.js';
import type { RecvRequest } from '../requests/transfers.js';
import { receivedValue } from '../values/received.js';
import type { Port } from './port.js';

/**
 * A message that a matched probe has set aside. No other receive can take it, and it must be received once.
 * @group Programs
 */
export class Message {
  /** Its sender, tag and size. */
  readonly status: Status;
  private arrival: Arrival | undefined;

  /** @internal */
  constructor(
    private readonly port: Port,
    arrival: Arrival,
    status: Status,
  ) {
    this.arrival = arrival;
    this.status = status;
  }

  /** Receives it. */
  recv(buffer: MessageBuffer): Status {
    return this.claim(Region.of(buffer, 'mrecv'), 'mrecv').wait();
  }

  /** Starts receiving it. */
  irecv(buffer: MessageBuffer): Request {
    return this.claim(Region.of(buffer, 'imrecv'), 'imrecv');
  }

  /** Receives the value that it carries. */
  recvValue<T = unknown>(): T {
    return this.irecvValue<T>().wait();
  }

  /** Starts receiving the value that it carries. */
  irecvValue<T = unknown>(): Request<T> {
    const request = this.claim(undefined, 'recvValue');
    return new DerivedRequest(request, () => receivedValue(request, 'recvValue') as T);
  }

  private claim(data: Region | undefined, call: string): RecvRequest {
    const { arrival, port } = this;
    port.engine.admit(call);
    if (arrival === undefined) {
      throw new MpiError('MPI_ERR_REQUEST', 'The message was received before.', 'Probe for the next one.', { call });
    }
    this.arrival = undefined;
    return port.startClaimed(arrival, data, call);
  }
}
