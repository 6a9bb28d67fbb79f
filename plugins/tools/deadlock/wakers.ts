import { performance } from 'node:perf_hooks';
import { isMainThread } from 'node:worker_threads';
import type { Job } from '../../../core/index.js';

/** A timer further off than this, in milliseconds, is one that only keeps a thread alive. */
const NEVER = 2 ** 29;
/** Sockets, child processes and file watchers. */
const LISTENING = ['tcp', 'udp', 'pipe', 'process', 'fs_event', 'fs_poll'];
/** How long one of those is taken to last before the next report, in milliseconds. */
const RECHECK = 1000;

interface Handle {
  type: string;
  is_active: boolean;
  pid?: number;
  firesInMsFromNow?: number;
}

function activeHandles(): Handle[] {
  // The report would otherwise look up the name of every socket's peer.
  const report = process.report as typeof process.report & { excludeNetwork?: boolean };
  const { excludeNetwork = false } = report;
  report.excludeNetwork = true;
  const { libuv } = report.getReport() as { libuv: Handle[] };
  report.excludeNetwork = excludeNetwork;
  return libuv.filter(({ is_active }) => is_active);
}

/**
 * Finds what can wake a rank and yet does not keep its event loop alive, such as the timer of `AbortSignal.timeout`.
 * Only Node's diagnostic report shows such handles, and nothing shows an `Atomics.waitAsync`, so those are counted.
 */
export class Wakers {
  private due = 0;
  private atomicWaits = 0;
  private readonly waitAsync = Atomics.waitAsync;
  /** Under a process manager, where a rank is a main thread, the launcher has a child that never wakes it. */
  private readonly earlyChildren: number[];

  constructor({ memory, rank, size }: Job) {
    this.earlyChildren = isMainThread && size > 1 ? activeHandles().flatMap(({ pid }) => pid ?? []) : [];
    const doorbell = memory.doorbellOf(rank).signs?.words;
    Atomics.waitAsync = ((...args: Parameters<typeof Atomics.waitAsync>) => {
      const outcome = this.waitAsync(...args);
      if (outcome.async && (args[0] as object) !== doorbell) {
        this.atomicWaits++;
        void outcome.value.then(() => this.atomicWaits--);
      }
      return outcome;
    }) as typeof Atomics.waitAsync;
  }

  /** Without `afresh`, it knows only of a handle that it found earlier. */
  anyPending(afresh: boolean): boolean {
    if (this.atomicWaits > 0 || performance.now() < this.due) return true;
    if (!afresh) return false;
    const handles = activeHandles().filter(({ pid }) => pid === undefined || !this.earlyChildren.includes(pid));
    // The first is that of JavaScript's timers. V8 has others, for its own housekeeping.
    const timer = handles.find(({ type }) => type === 'timer')?.firesInMsFromNow ?? NEVER;
    const delay = handles.some(({ type }) => LISTENING.includes(type)) ? RECHECK : timer;
    if (delay >= NEVER) return false;
    this.due = performance.now() + delay;
    return true;
  }

  close(): void {
    Atomics.waitAsync = this.waitAsync;
  }
}
