import { native } from '../native.js';

/** Loading koffi takes as long as about this many sleeps do, so a rank that waits seldom never loads it. */
const SLEEPS_BEFORE_LOADING = 1000;

/** Offers this thread's core to another, which costs a fraction of sleeping and being woken. */
export class CoreYielder {
  private refusals = 0;
  private call: (() => number) | undefined = undefined;

  /** False if the rank must sleep instead: before it has waited often, and wherever C is out of reach. */
  tryYield(): boolean {
    if (this.call === undefined && ++this.refusals === SLEEPS_BEFORE_LOADING) {
      try {
        this.call = native.bind('int sched_yield()');
      } catch {
        // Sleeping is as correct, and threads must work without koffi.
      }
    }
    return this.call?.() === 0;
  }
}
