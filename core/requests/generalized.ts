import { MpiError } from '../errors.js';
import { interception } from '../interception.js';
import type { Engine } from '../progress/engine.js';
import { Request } from './request.js';

/**
 * The program's side of a generalized request.
 * @group Programs
 */
export interface GeneralizedHandlers<T> {
  /**
   * Called whenever the rank looks for work, and at least every millisecond while it waits. Blocking on the request
   * needs it, because no timer or I/O callback runs in a blocking call.
   */
  poll?(request: GeneralizedRequest<T>): void;
  /**
   * Called when `wait` or `waitAll` is about to block on the request. It may block itself, or do the work now, but
   * nothing else of the rank advances meanwhile. If the request is still unfinished afterwards, polling goes on.
   */
  wait?(request: GeneralizedRequest<T>): void;
  /** Called by `cancel` while the request is unfinished. It should see to it that the request ends soon. */
  cancel?(request: GeneralizedRequest<T>): void;
}

/**
 * A request for the program's own operation, which can be waited for together with MPI's.
 * @group Programs
 */
export class GeneralizedRequest<T = void> extends Request<T> {
  private outcome: (() => T) | undefined = undefined;

  /** @internal */
  constructor(
    engine: Engine,
    private readonly handlers: GeneralizedHandlers<T>,
  ) {
    super(engine);
    const hooks = [handlers?.poll, handlers?.wait, handlers?.cancel];
    if (
      typeof handlers !== 'object' ||
      handlers === null ||
      hooks.some((hook) => hook !== undefined && typeof hook !== 'function')
    ) {
      const remedy = 'Pass { poll?, wait?, cancel? }, each a function.';
      throw new MpiError('MPI_ERR_ARG', 'The handlers are not understood.', remedy, { call: 'grequestStart' });
    }
    if (handlers.poll) engine.addSilent(this);
  }

  /** Completes the request with a result. */
  resolve(value: T): void {
    this.settle('resolve', () => value);
  }

  /** Completes the request with an error, which waiting for it throws. */
  reject(error: unknown): void {
    this.settle('reject', () => {
      throw error;
    });
  }

  /** @internal */
  poll(): boolean {
    this.runHandler('poll');
    return this.done;
  }

  /** @internal */
  override hasten(): void {
    if (!this.done && this.handlers.wait) this.runHandler('wait');
  }

  /** @internal */
  result(): T {
    return this.outcome!();
  }

  /** @internal */
  override block(call: string): void {
    if (!this.done) this.engine.admit(call);
    this.hasten();
    // A subscriber of another request does run in a blocking call, and might complete this one.
    if (this.done || this.handlers.poll || this.engine.pump.observers > 0) return super.block(call);
    const problem = 'Nothing can complete this generalized request while the thread is blocked.';
    throw new MpiError('MPI_ERR_REQUEST', problem, 'Await it, or give it a poll handler.', { call });
  }

  /** @internal */
  protected override withdraw(): void {
    if (this.handlers.cancel) this.handlers.cancel(this);
    else super.withdraw();
  }

  private runHandler(name: 'poll' | 'wait'): void {
    try {
      interception.asProgram(() => this.handlers[name]!(this));
    } catch (error) {
      if (this.done) throw error;
      this.reject(error);
    }
  }

  private settle(call: string, outcome: () => T): void {
    if (this.done) throw new MpiError('MPI_ERR_REQUEST', 'The request has completed.', 'Complete it once.', { call });
    this.outcome = outcome;
    if (this.handlers.poll) this.engine.removeSilent(this);
    this.complete();
  }
}
