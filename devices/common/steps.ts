import type { EventSink, ProtocolEvent } from '../../core/index.js';

/** Publishes a device's protocol steps, at the cost of one test while nobody listens. */
export class Steps {
  constructor(
    private readonly events: EventSink,
    readonly device: string,
  ) {}

  note(direction: ProtocolEvent['direction'], step: string, peer: number, bytes: number): void {
    if (this.events.observed) this.events.next({ type: 'protocol', device: this.device, step, direction, peer, bytes });
  }
}
