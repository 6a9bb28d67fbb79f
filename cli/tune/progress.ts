const BAR_WIDTH = 24;
const POLL_MS = 100;
const CLEAR_LINE = '\r\x1b[K';

/** Shows how far the work is: on a terminal as one line that is redrawn, and otherwise as a line for each stage. */
export class Progress {
  /** How many steps are done. The ranks count them. */
  readonly done = new Int32Array(new SharedArrayBuffer(4));
  private readonly live = process.stderr.isTTY && process.env.TERM !== 'dumb';
  private readonly timer = setInterval(() => this.show(), POLL_MS);
  private announced = 0;

  /** `steps` holds the name of each step's stage. */
  constructor(private readonly steps: readonly string[]) {
    this.show();
  }

  stop(): void {
    clearInterval(this.timer);
    if (this.live) process.stderr.write(CLEAR_LINE);
    else this.show();
  }

  private show(): void {
    const { steps } = this;
    const current = Math.min(Atomics.load(this.done, 0), steps.length - 1);
    const describe = (step: number): string =>
      `${String(Math.floor((100 * step) / steps.length)).padStart(3)}%  ${steps[step]}`;
    if (this.live) {
      const bar = '#'.repeat(Math.floor((BAR_WIDTH * current) / steps.length)).padEnd(BAR_WIDTH, '.');
      // A line that wrapped could not be redrawn.
      process.stderr.write(CLEAR_LINE + `[${bar}] ${describe(current)}`.slice(0, (process.stderr.columns || 80) - 1));
      return;
    }
    for (; this.announced <= current; this.announced++) {
      if (steps[this.announced] !== steps[this.announced - 1]) process.stderr.write(`${describe(this.announced)}\n`);
    }
  }
}
