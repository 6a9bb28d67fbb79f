import { MpiError, show } from '../../core/errors.js';
import { deliveriesOf } from '../job/deliveries.js';
import { cancelled } from '../job/failure.js';
import { checkOptions, checkSignal, JOB_OPTIONS, RANK_OPTIONS } from '../job/options.js';
import type { JobOptions, RankOptions } from '../job/options.js';
import { locateProgram, planJob, refuse, type JobPlan } from '../job/plan.js';
import { JobQueue, type QueuedJob } from './queue.js';
import { WarmRanks } from './warm-ranks.js';

const MOST_WARNINGS = 100;

/**
 * The ranks of a {@link Pool}, and its queue.
 * @group Programs
 */
export interface PoolOptions extends RankOptions {
  /**
   * The most jobs that may be {@link Pool.pending}. One more is refused at once, with `MPI_ERR_NO_SPACE`.
   * @defaultValue 100000
   */
  readonly maxPending?: number;
}

/**
 * Ranks that stay up, and run one job after another. An idle pool does not keep the process alive.
 * @group Programs
 */
export interface Pool extends AsyncDisposable {
  /** The number of ranks, all of which take part in every job. */
  readonly ranks: number;
  /** How many jobs are running or waiting. */
  readonly pending: number;
  /**
   * Runs a job as {@link launch} does, after those that were given before it. The job has an `Mpi` of its own, which
   * is finalized when its function returns. If it fails, or leaves something under way, the next gets new ranks.
   * @returns What each rank returned, in rank order.
   */
  launch<Result = unknown>(job: JobOptions): Promise<Result[]>;
  /** Refuses further jobs, waits for the pending ones, and ends the ranks. Later calls give the same promise. */
  close(): Promise<void>;
  /** Closes it. */
  [Symbol.asyncDispose](): Promise<void>;
}

/**
 * Starts ranks that run job after job without paying for start-up again, and resolves once they are ready.
 *
 * @example
 * ```ts
 * await using pool = await createPool({ ranks: 4 });
 * const sums = await pool.launch<number>({ program: new URL('./sum.ts', import.meta.url), data: 1e6 });
 * ```
 * @group Programs
 */
export async function createPool(options: PoolOptions = {}): Promise<Pool> {
  const tool = ['check', 'trace'].find((name) => name in Object(options));
  if (tool) refuse(`A pool cannot ${tool} its jobs.`, `Run the job with launch({ ${tool} }) for that.`);
  checkOptions('createPool', options, [...RANK_OPTIONS, 'maxPending']);
  const { maxPending = 100_000 } = options;
  if (!Number.isSafeInteger(maxPending) || maxPending < 1) {
    refuse(`maxPending is ${show(maxPending)}.`, 'Give a whole number from 1.');
  }
  const plan = planJob(options);
  const warm = new WarmRanks(plan);
  await keepingAlive(warm.ready);
  return new WarmPool(plan, maxPending, warm);
}

/** The ranks never keep the process alive, so whoever waits for them must. */
function keepingAlive<T>(work: Promise<T>): Promise<T> {
  const timer = setInterval(() => undefined, 2 ** 30);
  return work.finally(() => clearInterval(timer));
}

class WarmPool implements Pool {
  private readonly queue = new JobQueue((job, reason) => this.cancel(job, reason));
  private readonly warnings = new Set<string>();
  private running: QueuedJob | undefined;
  private working: Promise<void> | undefined;
  private closing: Promise<void> | undefined;

  constructor(
    private readonly plan: JobPlan,
    private readonly maxPending: number,
    private warm: WarmRanks,
  ) {}

  get ranks(): number {
    return this.plan.ranks;
  }

  get pending(): number {
    return this.queue.length;
  }

  launch<Result>(job: JobOptions): Promise<Result[]> {
    return new Promise<unknown[]>((resolve, reject) => {
      checkOptions('pool.launch', job, JOB_OPTIONS);
      const signal = checkSignal(job.signal);
      const program = locateProgram(job.program);
      this.admit(signal);
      this.queue.add({ program, deliveries: deliveriesOf(job, this.plan), signal, resolve, reject });
      this.working ??= keepingAlive(this.work());
    }) as Promise<Result[]>;
  }

  close(): Promise<void> {
    return (this.closing ??= keepingAlive(this.end()));
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  private admit(signal: AbortSignal | undefined): void {
    if (this.closing) throw new MpiError('MPI_ERR_OTHER', 'The pool is closed.', 'Launch jobs before closing it.');
    if (signal?.aborted) throw cancelled(signal.reason).error;
    if (this.pending < this.maxPending) return;
    const remedy = 'Try again when some have finished, or raise maxPending.';
    throw new MpiError('MPI_ERR_NO_SPACE', `The pool is full, with ${this.pending} pending.`, remedy);
  }

  private async work(): Promise<void> {
    for (let job; (job = this.queue.first);) {
      try {
        if (!this.warm.fit) await this.replaceRanks();
        await this.warm.ready;
        // It may have been cancelled meanwhile.
        if (job !== this.queue.first) continue;
        this.running = job;
        job.resolve(await this.warm.call(job.program, job.deliveries));
      } catch (error) {
        job.reject(error);
      }
      this.running = undefined;
      this.queue.remove(job);
      // Now, so that the next job finds them warm. If none can be started, that job tries again and is told.
      if (!this.warm.fit && !this.closing) await this.replaceRanks().catch(() => undefined);
    }
    this.working = undefined;
  }

  /** The old ranks end first, since they may hold files and locks. */
  private async replaceRanks(): Promise<void> {
    const { leftover } = this.warm;
    if (leftover) this.warn(`A job left ${leftover}, so its pool had to start new ranks, which is slow.`);
    const unreported = await this.warm.dismiss();
    if (unreported) this.warn(`A pool's ranks failed between jobs, and were replaced. ${unreported.message}`);
    this.warm = new WarmRanks(this.plan);
    this.warm.ready.catch(() => undefined);
  }

  private cancel(job: QueuedJob, reason: unknown): void {
    if (job === this.running) return this.warm.cancel(reason);
    this.queue.remove(job);
    job.reject(cancelled(reason).error);
  }

  private async end(): Promise<void> {
    await this.working;
    await this.warm.ready.catch(() => undefined);
    const unreported = await this.warm.dismiss();
    if (unreported) throw unreported;
  }

  /** Once for each cause. */
  private warn(text: string): void {
    if (this.warnings.has(text) || this.warnings.size === MOST_WARNINGS) return;
    this.warnings.add(text);
    process.emitWarning(text, { code: 'TSMPI_POOL' });
  }
}
