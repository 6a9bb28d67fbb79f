// Decides when to interrupt a rank. It runs on the event loop of another thread, and rests while the rank has no work.
import { performance } from 'node:perf_hooks';
import { native, type ProgressWatch } from '../../../core/index.js';
import { isReadable } from '../linux/libc.js';

const ARMED = 1;
/** A rank counts as computing when it has not polled for this many milliseconds. */
const SHORTEST_LOOK = 1;
/** A rank that keeps polling is looked at less and less often, since each look takes a core from someone. */
const LONGEST_LOOK = 16;
/** What an interrupt costs the rank before and after its handler, in milliseconds. */
const ENTRY_COST = 0.15;
/** A rank that was left alone can afford this many milliseconds of interrupts in quick succession. */
const MOST_SAVED = 2;

const delay = (milliseconds: number): Promise<void> =>
  new Promise((resolve) => setTimeout(resolve, milliseconds).unref());

export class Watch {
  private wake = (): void => {};
  private waitingOnBell = false;
  private readonly readable: ReturnType<typeof native.whenReadable> | undefined;
  private saved = MOST_SAVED;
  private savedAt = performance.now();

  constructor(
    private readonly rank: ProgressWatch,
    private readonly interrupt: (expression: string) => void,
  ) {
    const { descriptor } = rank.signs;
    if (descriptor !== undefined) this.readable = native.whenReadable(descriptor, () => this.wake());
  }

  /** Watches until the rank finalizes or `stop` is called. */
  async run(): Promise<void> {
    const { polls, served, expression } = this.rank;
    for (let look = SHORTEST_LOOK; Atomics.load(served, 0) >= 0;) {
      if (!this.showsWork()) await this.rest();
      const before = Atomics.load(polls, 0);
      await delay(look);
      const hasPolled = Atomics.load(polls, 0) !== before;
      look = hasPolled ? Math.min(2 * look, LONGEST_LOOK) : SHORTEST_LOOK;
      const last = Atomics.load(served, 0);
      if (hasPolled || !this.showsWork() || last < 0 || Atomics.compareExchange(served, 0, last, 0) !== last) continue;
      this.interrupt(expression);
      await Atomics.waitAsync(served, 0, 0).value;
      await this.pay(ENTRY_COST + Atomics.load(served, 0) / 1000);
    }
    this.readable?.close();
  }

  stop(): void {
    const { served, signs } = this.rank;
    this.readable?.close();
    Atomics.store(served, 0, -1);
    Atomics.notify(served, 0);
    Atomics.notify(signs.words, signs.index);
  }

  private showsWork(): boolean {
    const { words, index, descriptor } = this.rank.signs;
    return Atomics.load(words, index) !== ARMED || (descriptor !== undefined && isReadable(descriptor));
  }

  private rest(): Promise<void> {
    const { words, index } = this.rank.signs;
    this.readable?.once();
    if (!this.waitingOnBell) {
      this.waitingOnBell = true;
      void Promise.resolve(Atomics.waitAsync(words, index, ARMED).value).then(() => {
        this.waitingOnBell = false;
        this.wake();
      });
    }
    return new Promise((resolve) => (this.wake = resolve));
  }

  /** Waits until the rank has computed long enough to make up for an interrupt. */
  private async pay(milliseconds: number): Promise<void> {
    const { share } = this.rank;
    const now = performance.now();
    // An interrupt that seems to take long has mostly lost its core, and progress must not stall for that.
    this.saved = Math.min(this.saved + (now - this.savedAt) * share, MOST_SAVED) - Math.min(milliseconds, MOST_SAVED);
    this.savedAt = now;
    if (this.saved < 0) await delay(-this.saved / share);
  }
}
