// The jobs that a pool has accepted and not finished, in order, and the signals that can cancel them.
import type { Delivery } from '../job/deliveries.js';

export interface QueuedJob {
  program: string;
  deliveries: Delivery[];
  signal: AbortSignal | undefined;
  resolve(results: unknown[]): void;
  reject(error: unknown): void;
}

export class JobQueue {
  private readonly jobs = new Set<QueuedJob>();
  /** A signal gets one listener however many jobs it has, since Node warns of an eleventh. */
  private readonly bySignal = new Map<AbortSignal, { jobs: Set<QueuedJob>; listener: () => void }>();

  constructor(private readonly onAbort: (job: QueuedJob, reason: unknown) => void) {}

  get length(): number {
    return this.jobs.size;
  }

  get first(): QueuedJob | undefined {
    return this.jobs.values().next().value;
  }

  add(job: QueuedJob): void {
    const { signal } = job;
    this.jobs.add(job);
    if (signal === undefined) return;
    if (!this.bySignal.has(signal)) {
      const jobs = new Set<QueuedJob>();
      const listener = (): void => jobs.forEach((each) => this.onAbort(each, signal.reason));
      this.bySignal.set(signal, { jobs, listener });
      signal.addEventListener('abort', listener);
    }
    this.bySignal.get(signal)!.jobs.add(job);
  }

  remove(job: QueuedJob): void {
    const { signal } = job;
    if (!this.jobs.delete(job) || signal === undefined) return;
    const { jobs, listener } = this.bySignal.get(signal)!;
    jobs.delete(job);
    if (jobs.size > 0) return;
    this.bySignal.delete(signal);
    signal.removeEventListener('abort', listener);
  }
}
