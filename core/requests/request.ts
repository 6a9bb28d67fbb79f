import { AsyncSubject, firstValueFrom, Observable } from 'rxjs';
import { MpiError } from '../errors.js';
import { interception } from '../interception.js';
import type { Engine, Task } from '../progress/engine.js';
import type { Status } from './status.js';

/** Told of a completion at once, perhaps inside a device, so it may only take note. */
export interface Listener {
  completed(request: Request<unknown>): void;
}

/**
 * An operation in progress. Wait for it, test it, `await` it or subscribe to it, in any mix and any number of times.
 * Its buffers belong to it until it completes.
 * @typeParam T - What it yields: a status, or the value of a Value call.
 * @group Programs
 */
export abstract class Request<T = Status> implements PromiseLike<T> {
  /** @internal */
  readonly engine: Engine;
  /** @internal */
  done = false;
  /**
   * Its completion has been reported, so the `Any` and `Some` calls pass over it.
   * @internal
   */
  retired = false;
  /** @internal */
  listener: Listener | undefined = undefined;

  /** @internal */
  constructor(engine: Engine) {
    this.engine = engine;
  }

  /** Blocks until the operation completes, and returns its result or throws its error. */
  wait(): T {
    this.block('wait');
    return this.retire();
  }

  /** Whether the operation has completed, without blocking. If it has, `wait` returns its result at once. */
  test(): boolean {
    if (!this.done) {
      this.engine.admit('test');
      this.engine.drain();
    }
    if (this.done) this.retire();
    return this.done;
  }

  /**
   * Withdraws the operation if it has not yet met its match; its status then has `cancelled`. Otherwise it completes
   * as usual. A send whose envelope has left for another rank can be neither withdrawn nor hurried, and throws.
   */
  cancel(): void {
    if (this.done) return;
    this.engine.admit('cancel');
    this.withdraw();
  }

  /** Emits the result and completes, or fails with the operation's error. A subscription keeps the rank running. */
  get completion$(): Observable<T> {
    return new Observable<T>((subscriber) => {
      const completion = (this.listener ??= new Completion(this.engine)) as Completion<T>;
      const { pump } = this.engine;
      const interest = { request: this, resume: undefined };
      pump.hold(interest);
      subscriber.add(() => pump.release(interest));
      if (this.done) completion.publish(this);
      return completion.subject.subscribe(subscriber);
    });
  }

  /** Makes the request awaitable. The event loop stays free meanwhile. */
  then<A = T, B = never>(
    onFulfilled?: ((value: T) => A | PromiseLike<A>) | null,
    onRejected?: ((reason: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B> {
    const result = firstValueFrom(this.completion$);
    const { newest } = this.engine.pump;
    if (newest !== undefined && !this.done) newest.resume = onFulfilled ?? undefined;
    return result.then(onFulfilled, onRejected);
  }

  /** @internal */
  complete(): void {
    this.done = true;
    this.engine.completions = (this.engine.completions + 1) & 0x3fffffff;
    this.listener?.completed(this);
  }

  /** @internal */
  retire(): T {
    this.markReported();
    return this.result();
  }

  /**
   * A method of its own, so that tools can hear of it.
   * @internal
   */
  markReported(): void {
    this.retired = true;
  }

  /**
   * The requests that this one completes with, if it does no work itself.
   * @internal
   */
  parts(): Request<unknown>[] | undefined {
    return undefined;
  }

  /**
   * The result of a completed operation; throws if it failed.
   * @internal
   */
  abstract result(): T;

  /** @internal */
  block(call: string): void {
    if (this.done) return;
    this.engine.admit(call);
    this.engine.wait(this);
  }

  /**
   * Hears that the program is about to block until this request completes.
   * @internal
   */
  hasten(): void {}

  /** @internal */
  protected withdraw(): void {
    const remedy = 'Only sends, receives and generalized requests can be; wait for this one.';
    throw new MpiError('MPI_ERR_REQUEST', 'This request cannot be cancelled.', remedy, { call: 'cancel' });
  }
}

/** Publishes a request's result once the devices are at rest. Only a request that is observed has one. */
class Completion<T> implements Listener, Task {
  readonly subject = new AsyncSubject<T>();
  private request: Request<T> | undefined;
  private published = false;

  constructor(private readonly engine: Engine) {}

  completed(request: Request<unknown>): void {
    this.request = request as Request<T>;
    this.engine.defer(this);
  }

  run(): void {
    interception.asProgram(() => this.publish(this.request!));
  }

  publish(request: Request<T>): void {
    if (this.published) return;
    this.published = true;
    try {
      this.subject.next(request.retire());
      this.subject.complete();
    } catch (error) {
      this.subject.error(error);
    }
  }
}
