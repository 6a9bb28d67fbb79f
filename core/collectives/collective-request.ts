import type { ReductionCall, Steps } from '../contracts/algorithm.js';
import type { Port } from '../messaging/port.js';
import { isUserReduction } from '../ops/reductions.js';
import type { Task } from '../progress/engine.js';
import { Request } from '../requests/request.js';
import type { Exchange } from './exchange.js';
import { SinglePlan, type Plan } from './plan.js';

/** A nonblocking collective. The engine resumes its algorithm whenever the transfers that it waits for are over. */
export class CollectiveRequest<T> extends Request<T> implements Task {
  private steps: Steps | undefined;
  private queued = false;
  private value: T | undefined = undefined;
  private failure: { error: unknown } | undefined = undefined;

  constructor(
    private readonly port: Port,
    readonly exchange: Exchange,
    private readonly plan: Plan<T>,
  ) {
    super(port.engine);
    this.steps = plan.begin(exchange);
    port.queue.pending++;
    exchange.onReady = () => {
      if (this.queued) return;
      this.queued = true;
      this.engine.defer(this);
    };
    this.run();
  }

  get selfContained(): boolean {
    const { plan } = this;
    return plan.constructor === SinglePlan && !isUserReduction((plan as { call?: ReductionCall }).call?.reduction);
  }

  run(): void {
    const { exchange } = this;
    if (this.done) return;
    this.queued = true;
    try {
      while (this.steps !== undefined && exchange.done) if (!exchange.step(this.steps)) this.steps = undefined;
      this.queued = false;
      if (!exchange.done) return;
      this.value = exchange.end(this.plan);
    } catch (error) {
      this.failure = { error };
    }
    this.port.queue.pending--;
    this.complete();
  }

  result(): T {
    if (this.failure !== undefined) throw this.failure.error;
    return this.value as T;
  }
}
