import { performance } from 'node:perf_hooks';
import { CoreYielder } from './yielder.js';

/** Reading the clock costs several polls. */
const POLLS_PER_CLOCK = 64;
const SHORTEST_SHARE = 1 / 128;
/** Two ranks that both sleep early keep each other slow, so now and then one waits the full time. */
const FULL_SPIN_EVERY = 64;
/** How often a rank that may not spin offers its core to others before it sleeps. */
const YIELDS = 16;

/**
 * Decides how long a waiting rank polls. The time shrinks while polling fails, which is what happens when another
 * process has taken the peer's core, and is restored when it pays.
 */
export class SpinBudget {
  private share = 1;
  private failures = 0;
  private polls = 0;
  private deadline = 0;
  private readonly yielder = new CoreYielder();

  constructor(readonly milliseconds: number) {}

  /** Call after a poll that found work. */
  reset(): void {
    if (this.polls === 0) return;
    this.polls = 0;
    this.share = 1;
  }

  /** Call after a poll that found none. True when it is time to sleep. */
  spent(): boolean {
    if (this.milliseconds === 0) return this.yieldsSpent();
    if (++this.polls % POLLS_PER_CLOCK !== 0) return false;
    const now = performance.now();
    if (this.polls === POLLS_PER_CLOCK) {
      this.deadline = now + this.milliseconds * (this.failures % FULL_SPIN_EVERY === 0 ? 1 : this.share);
    }
    if (now < this.deadline) return false;
    this.polls = 0;
    this.failures++;
    this.share = Math.max(this.share / 2, SHORTEST_SHARE);
    return true;
  }

  private yieldsSpent(): boolean {
    if (++this.polls <= YIELDS && this.yielder.tryYield()) return false;
    this.polls = 0;
    return true;
  }
}
