import { Observable, Subject } from 'rxjs';
import type { EventSink, MpiEvent } from '../contracts/events.js';

/** A rank's event stream. `observed` is a plain field because every message tests it. */
export class EventBus implements EventSink {
  observed = false;
  /** True while subscribers run, in the middle of a device's work. */
  publishing = false;
  private holding = false;
  /** Events from interrupts, in which no subscriber may run. */
  private readonly held: MpiEvent[] = [];
  private readonly subject = new Subject<MpiEvent>();

  readonly stream = new Observable<MpiEvent>((subscriber) => {
    const subscription = this.subject.subscribe({
      next: (event) => subscriber.next(event),
      complete: () => subscriber.complete(),
    });
    this.observed = this.subject.observed;
    return () => {
      subscription.unsubscribe();
      this.observed = this.subject.observed;
    };
  });

  next(event: MpiEvent): void {
    if (this.holding) return void this.held.push(event);
    if (this.held.length > 0) this.run();
    this.publish(event);
  }

  /** Keeps events back until `run`. Says whether some are waiting already. */
  hold(): boolean {
    this.holding = true;
    return this.held.length > 0;
  }

  /** Ends `hold`, and says whether events are waiting. */
  release(): boolean {
    this.holding = false;
    return this.held.length > 0;
  }

  /** Publishes the events that were kept back. */
  run(): void {
    for (const event of this.held.splice(0)) this.publish(event);
  }

  complete(): void {
    this.subject.complete();
  }

  private publish(event: MpiEvent): void {
    this.publishing = true;
    this.subject.next(event);
    this.publishing = false;
  }
}
