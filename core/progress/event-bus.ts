import { Observable, Subject } from 'rxjs';
import type { EventSink, MpiEvent } from '../contracts/events.js';

/** A rank's event stream. `observed` is a plain field because every message tests it. */
export class EventBus implements EventSink {
  observed = false;
  /** True while subscribers run, in the middle of a device's work. */
  publishing = false;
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
    this.publishing = true;
    this.subject.next(event);
    this.publishing = false;
  }

  complete(): void {
    this.subject.complete();
  }
}
