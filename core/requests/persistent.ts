import { defer, of, tap, type Observable } from 'rxjs';
import { MpiError } from '../errors.js';
import type { Engine } from '../progress/engine.js';
import { DerivedRequest } from './derived.js';
import { Request } from './request.js';
import type { Status } from './status.js';

/**
 * An operation with fixed arguments that can be started again and again. While it is inactive, waiting returns at
 * once, with the status of its last round.
 * @group Programs
 */
export class PersistentRequest<T = Status> extends Request<T> {
  private round: Request<T> | undefined = undefined;
  private observable: Request<T> | undefined = undefined;

  /** @internal */
  constructor(
    engine: Engine,
    private readonly begin: () => Request<T>,
    private readonly idleResult: T,
  ) {
    super(engine);
    this.done = this.retired = true;
  }

  /** Starts one round, which must be waited for before the next. */
  start(): this {
    this.engine.admit('start');
    if (!this.retired) {
      const remedy = 'Wait for it before starting it again.';
      throw new MpiError('MPI_ERR_REQUEST', 'The persistent request is still active.', remedy, { call: 'start' });
    }
    const round = this.begin();
    this.round = round;
    this.listener = this.observable = undefined;
    this.retired = false;
    this.done = round.done;
    round.listener = this;
    return this;
  }

  /** Cancels the round in progress. Throws if there is none. */
  override cancel(): void {
    if (!this.retired) return super.cancel();
    const remedy = 'Cancel it only between start and wait.';
    throw new MpiError('MPI_ERR_REQUEST', 'The persistent request is inactive.', remedy, { call: 'cancel' });
  }

  /** Emits the result of the round that is in progress when you subscribe. */
  override get completion$(): Observable<T> {
    return defer(() => {
      const { round } = this;
      if (round === undefined) return of(this.idleResult);
      // Subscribers follow the round and not this request, which may be restarted before their turn comes.
      this.observable ??= new DerivedRequest(this, () => round.result());
      const retire = (): void => {
        if (this.round === round) this.markReported();
      };
      return this.observable.completion$.pipe(tap({ next: retire, error: retire }));
    });
  }

  /** @internal */
  completed(): void {
    this.complete();
  }

  /** @internal */
  result(): T {
    return this.round === undefined ? this.idleResult : this.round.result();
  }

  /** @internal */
  override parts(): Request<unknown>[] {
    return this.round === undefined ? [] : [this.round];
  }

  /** @internal */
  protected override withdraw(): void {
    this.round?.cancel();
  }
}
