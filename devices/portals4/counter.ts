import type { Mpi, Request } from '../../core/index.js';
import { below, refuse } from '../portals/api/arguments.js';
import { requestUntil } from '../portals/api/event-queue.js';
import type { Nic } from '../portals/nic/nic.js';

/** Holds an operation back until a counter reaches a threshold. */
export interface Trigger {
  /** The counter. Its successes and failures both count. */
  readonly counter: Counter;
  /** The count at which the operation starts. */
  readonly threshold: number;
}

/** A counting event: it tells how many operations have ended, and nothing else about them. */
export class Counter {
  private successes = 0;
  private failures = 0;
  /** In order of threshold, and then of arrival. */
  private readonly triggered: { readonly threshold: number; readonly start: () => void }[] = [];

  /** @internal */
  constructor(
    private readonly mpi: Mpi,
    private readonly nic: Nic,
  ) {}

  /** How many operations succeeded, or how many bytes they moved. */
  get success(): number {
    return this.successes;
  }

  /** How many operations their targets refused. */
  get failure(): number {
    return this.failures;
  }

  /** Adds to the successes, now or on a trigger. */
  add(amount: number, trigger?: Trigger): void {
    below('add', 'amount', amount);
    Counter.run('add', trigger, () => this.count(amount, 0));
  }

  /** A request that completes when successes and failures together reach `threshold`. */
  reached(threshold: number): Request<void> {
    below('reached', 'threshold', threshold);
    return requestUntil(this.mpi, () => this.successes + this.failures >= threshold);
  }

  /** @internal */
  count(successes: number, failures: number): void {
    const { triggered } = this;
    const total = (this.successes += successes) + (this.failures += failures);
    let due = 0;
    while (due < triggered.length && triggered[due].threshold <= total) due++;
    if (due > 0) for (const { start } of triggered.splice(0, due)) this.nic.defer(start);
  }

  /**
   * Starts something now, or when its trigger fires.
   * @internal
   */
  static run(call: string, trigger: Trigger | undefined, start: () => void): void {
    if (trigger === undefined) return start();
    const { counter, threshold } = trigger;
    checkCounter(call, counter ?? null);
    below(call, 'threshold', threshold);
    const place = counter.triggered.findLastIndex((other) => other.threshold <= threshold) + 1;
    counter.triggered.splice(place, 0, { threshold, start });
    counter.count(0, 0);
  }
}

export function checkCounter(call: string, counter: Counter | undefined): void {
  if (counter !== undefined && !(counter instanceof Counter)) {
    refuse(call, 'The counter is not a counting event.', 'Make one with counter().');
  }
}
