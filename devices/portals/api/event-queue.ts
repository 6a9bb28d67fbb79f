import { Observable, type Subscription } from 'rxjs';
import { Fifo, type Mpi, type Request } from '../../../core/index.js';

/** Something that happened to a descriptor. */
export interface PortalsEvent {
  /**
   * At the initiator: `sent`, `ack` or `reply`. At the target: `put`, `get` or `atomic`. Portals 4 adds `overflow`,
   * when a new entry matches an unexpected message, and `disabled`, when flow control shuts a portal.
   */
  readonly type: 'sent' | 'ack' | 'reply' | 'put' | 'get' | 'atomic' | 'overflow' | 'disabled';
  /** Why the target refused the request, if it did. */
  readonly failure?: 'dropped' | 'disabled';
  /** The other side's world rank. */
  readonly peer: number;
  /** The portal that the request named. */
  readonly portal: number;
  /** The request's match bits. */
  readonly matchBits: bigint;
  /** The 64 bits that came beside the data. */
  readonly headerData: bigint;
  /** How many bytes the initiator asked to move. */
  readonly requested: number;
  /** How many the target moved. */
  readonly bytes: number;
  /** At the target, where they lie in the entry's memory. At the initiator, the offset that it asked for. */
  readonly offset: number;
  /** The `user` of the entry or the operation. In an `overflow` event, that of the entry which holds the data. */
  readonly user: unknown;
}

/** A request that completes once a condition holds, or it is cancelled. */
export function requestUntil(mpi: Mpi, holds: () => boolean): Request<void> {
  const request = mpi.grequestStart({
    poll: (own) => holds() && own.resolve(),
    cancel: (own) => own.resolve(),
  });
  if (holds()) request.resolve();
  return request;
}

/** A circular queue of events. When it is full, a new event pushes out the oldest. */
export class EventQueue {
  private readonly events = new Fifo<PortalsEvent>();
  private lost = 0;

  /** @internal */
  constructor(
    private readonly mpi: Mpi,
    private readonly capacity: number,
  ) {}

  /** How many events wait. */
  get length(): number {
    return this.events.length;
  }

  /** How many events were pushed out unread. */
  get dropped(): number {
    return this.lost;
  }

  /** Takes the events as they come, outside the device, so a subscriber may make any call. It keeps the rank running. */
  get events$(): Observable<PortalsEvent> {
    return new Observable<PortalsEvent>((subscriber) => {
      let request: Request<void>;
      let waiting: Subscription | undefined;
      const drain = (): void => {
        while (!subscriber.closed && this.length > 0) subscriber.next(this.events.shift()!);
        if (!subscriber.closed) waiting = (request = this.filled()).completion$.subscribe(drain);
      };
      drain();
      return () => {
        waiting?.unsubscribe();
        if (!this.mpi.finalized) request?.cancel();
      };
    });
  }

  /** Takes the oldest event, if there is one, without blocking. */
  get(): PortalsEvent | undefined {
    if (this.length === 0) {
      const request = this.filled();
      if (!request.test()) request.cancel();
    }
    return this.events.shift();
  }

  /** Blocks until there is an event, and takes it. */
  wait(): PortalsEvent {
    while (this.length === 0) this.filled().wait();
    return this.events.shift()!;
  }

  /** @internal */
  push(event: PortalsEvent): void {
    if (this.length === this.capacity) {
      this.events.shift();
      this.lost++;
    }
    this.events.push(event);
  }

  private filled(): Request<void> {
    return requestUntil(this.mpi, () => this.length > 0);
  }
}
