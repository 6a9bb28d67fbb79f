import { performance } from 'node:perf_hooks';

/** A timer further off than this, in milliseconds, is one that only keeps a thread alive. */
const NEVER = 2 ** 29;

interface Handle {
  type: string;
  is_active: boolean;
  firesInMsFromNow?: number;
}

/**
 * Finds the timers that do not keep the event loop alive, such as that of `AbortSignal.timeout`. They can still wake a
 * rank, and only Node's diagnostic report shows them.
 */
export class Timers {
  private due = 0;

  /** Without `afresh`, it knows only of a timer that it found earlier. */
  anyPending(afresh: boolean): boolean {
    if (performance.now() < this.due) return true;
    if (!afresh) return false;
    // The report would otherwise look up the name of every socket's peer.
    const report = process.report as typeof process.report & { excludeNetwork?: boolean };
    const { excludeNetwork = false } = report;
    report.excludeNetwork = true;
    const { libuv } = report.getReport() as { libuv: Handle[] };
    report.excludeNetwork = excludeNetwork;
    const delays = libuv.filter(({ type, is_active }) => type === 'timer' && is_active);
    // The first is that of JavaScript's timers. V8 has others, for its own housekeeping.
    const delay = delays[0]?.firesInMsFromNow ?? NEVER;
    if (delay >= NEVER) return false;
    this.due = performance.now() + delay;
    return true;
  }
}
