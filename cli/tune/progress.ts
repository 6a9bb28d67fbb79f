import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { isLive, showStatus } from '../common/terminal.js';

const BAR_WIDTH = 24;
const POLL_MS = 100;

/** Shows how far the work is: on a terminal as one line that is redrawn, and otherwise as a line for each stage. */
export class Progress {
  private readonly folder = mkdtempSync(join(tmpdir(), 'tsmpi-tune-'));
  /** A file that gains a byte for each step. Unlike memory, ranks in other processes can reach it. */
  readonly tally = join(this.folder, 'tally');
  private readonly timer = setInterval(() => this.show(), POLL_MS);
  private announced = 0;

  /** `steps` holds the name of each step's stage. */
  constructor(private readonly steps: readonly string[]) {
    this.show();
  }

  stop(): void {
    clearInterval(this.timer);
    this.show();
    showStatus('');
    rmSync(this.folder, { recursive: true, force: true });
  }

  private show(): void {
    const { steps } = this;
    const done = statSync(this.tally, { throwIfNoEntry: false })?.size ?? 0;
    const current = Math.min(done, steps.length - 1);
    const describe = (step: number): string =>
      `${String(Math.floor((100 * step) / steps.length)).padStart(3)}%  ${steps[step]}`;
    if (isLive()) {
      const bar = '#'.repeat(Math.floor((BAR_WIDTH * current) / steps.length)).padEnd(BAR_WIDTH, '.');
      return showStatus(`[${bar}] ${describe(current)}`);
    }
    for (; this.announced <= current; this.announced++) {
      if (steps[this.announced] !== steps[this.announced - 1]) process.stderr.write(`${describe(this.announced)}\n`);
    }
  }
}
