// One set of a pool's ranks, from their start to their end.
import type { MpiError } from '../../core/errors.js';
import type { Delivery } from '../job/deliveries.js';
import { cancelled } from '../job/failure.js';
import { Supervisor } from '../job/job.js';
import type { JobPlan } from '../job/plan.js';

/** The wait for an answer from every rank. */
interface Round {
  results: unknown[];
  missing: number;
  resolve(results: unknown[]): void;
  reject(error: MpiError): void;
}

export class WarmRanks {
  /** Resolves once all can take a job. */
  readonly ready: Promise<unknown>;
  /** Resolves once all have ended, with the failure that no job was told of, if any. */
  readonly ended: Promise<MpiError | undefined>;
  /** What the last job left that makes them unfit for another. */
  leftover: string | undefined;
  private readonly supervisor: Supervisor;
  private round: Round | undefined;

  constructor(private readonly plan: JobPlan) {
    this.supervisor = new Supervisor({ ...plan, task: { kind: 'serve' } }, (...answer) => this.take(...answer));
    this.ready = this.answers();
    this.ended = this.supervisor.run().then(({ failure }) => {
      if (this.round === undefined) return failure?.error;
      // A rank that ends while an answer is due fails the job, so there is a failure.
      return void this.round.reject(failure!.error);
    });
    this.supervisor.unref();
  }

  get fit(): boolean {
    return !this.supervisor.failed && this.leftover === undefined;
  }

  /** Runs one job. If that fails, it rejects once the ranks have ended. */
  async call(program: string, deliveries: readonly Delivery[]): Promise<unknown[]> {
    this.supervisor.call(program, deliveries);
    const results = await this.answers();
    await this.supervisor.flushOutput();
    return results;
  }

  /** Stops the ranks wherever they are, unless all have answered. */
  cancel(reason: unknown): void {
    if (this.round !== undefined) this.supervisor.fail(cancelled(reason), 0);
  }

  /** Has ranks that are between jobs finalize and end. */
  dismiss(): Promise<MpiError | undefined> {
    this.supervisor.dismiss();
    return this.ended;
  }

  private answers(): Promise<unknown[]> {
    const { ranks } = this.plan;
    return new Promise((resolve, reject) => {
      this.round = { results: Array.from({ length: ranks }), missing: ranks, resolve, reject };
    });
  }

  private take(rank: number, result: unknown, leftover: string | undefined): void {
    const round = this.round!;
    this.leftover ??= leftover;
    round.results[rank] = result;
    if (--round.missing > 0 || this.supervisor.failed) return;
    this.round = undefined;
    round.resolve(round.results);
  }
}
