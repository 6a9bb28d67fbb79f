import { interception } from '../interception.js';
import type { Engine, Task } from '../progress/engine.js';
import { Request, type Listener } from './request.js';

/**
 * An operation of several steps. It yields each request that it must wait for, and is resumed with that request's
 * result or error. It must make no blocking call, and nothing else may observe the requests that it yields.
 * @group Plugins
 */
export type RequestScript<T = void> = Generator<Request<unknown>, T, unknown>;

export class ScriptedRequest<T> extends Request<T> implements Listener, Task {
  private awaited: Request<unknown> | undefined = undefined;
  private outcome: { value: T } | { error: unknown } | undefined = undefined;
  private urgent = false;

  constructor(
    engine: Engine,
    private readonly script: RequestScript<T>,
  ) {
    super(engine);
    this.run();
  }

  completed(): void {
    this.engine.defer(this);
  }

  run(): void {
    // On the event loop no call is in progress, so tools would take the script's calls for the program's.
    const { armed } = interception;
    interception.armed = false;
    try {
      let step = this.resume();
      while (!step.done && this.isOver(step.value)) step = this.resume();
      if (step.done) this.outcome = { value: step.value };
      else step.value.listener = this;
    } catch (error) {
      this.outcome = { error };
    }
    interception.armed = armed;
    if (this.outcome !== undefined) this.complete();
  }

  result(): T {
    if ('error' in this.outcome!) throw this.outcome.error;
    return this.outcome!.value;
  }

  override block(call: string): void {
    if (this.done) return;
    this.engine.admit(call);
    this.urgent = true;
    this.awaited!.hasten();
    this.engine.wait(this);
  }

  /** Takes the request that the script has yielded. */
  private isOver(request: Request<unknown>): boolean {
    this.awaited = request;
    if (this.urgent) request.hasten();
    return request.done;
  }

  private resume(): IteratorResult<Request<unknown>, T> {
    let value: unknown;
    try {
      value = this.awaited?.retire();
    } catch (error) {
      return this.script.throw(error);
    }
    return this.script.next(value);
  }
}
