import { Fifo, type Doorbell } from '../../core/index.js';
import type { Completable } from '../common/intake.js';

/** Has a transaction that failed. */
export interface Retrier {
  /** Posts it again. False if there was no room. */
  retry(): boolean;
}

/** Where the outcomes of a rank's transactions wait to be acted on. */
export class CompletionQueue {
  private readonly successes = new Fifo<Completable>();
  private readonly errors = new Fifo<Retrier>();

  /** `bell` is this rank's own: an outcome can arise outside a poll, while its event loop sleeps. */
  constructor(private readonly bell: Doorbell) {}

  succeeded(operation: Completable): void {
    this.successes.push(operation);
    this.bell.ring();
  }

  failed(retrier: Retrier): void {
    this.errors.push(retrier);
    this.bell.ring();
  }

  drain(): boolean {
    const { successes, errors } = this;
    let worked = successes.length > 0;
    for (let left = errors.length; left > 0; left--) {
      const retrier = errors.shift()!;
      if (retrier.retry()) worked = true;
      else errors.push(retrier);
    }
    while (successes.length > 0) successes.shift()!.complete();
    return worked;
  }
}
