import { Request } from './request.js';

/** A request that completes with another, and turns its result into something else. */
export class DerivedRequest<S, T> extends Request<T> {
  private outcome: { value: T } | undefined;

  constructor(
    private readonly inner: Request<S>,
    private readonly convert: (result: S) => T,
  ) {
    super(inner.engine);
    if (inner.done) this.done = true;
    else inner.listener = { completed: () => this.complete() };
  }

  result(): T {
    return (this.outcome ??= { value: this.convert(this.inner.result()) }).value;
  }

  override parts(): Request<unknown>[] {
    return [this.inner];
  }

  protected override withdraw(): void {
    this.inner.cancel();
  }
}

/** A request that completes when two others have, with the result of the first. */
export class JointRequest<T> extends Request<T> {
  constructor(
    private readonly first: Request<T>,
    private readonly second: Request<unknown>,
  ) {
    super(first.engine);
    const completed = (): void => {
      if (first.done && second.done) this.complete();
    };
    first.listener = second.listener = { completed };
    completed();
  }

  result(): T {
    this.second.result();
    return this.first.result();
  }

  override parts(): Request<unknown>[] {
    return [this.first, this.second];
  }
}
