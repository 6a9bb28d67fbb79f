import type { CollectiveCalls, CollectiveOperation, Steps } from '../contracts/algorithm.js';
import type { Exchange } from './exchange.js';

/** A collective call whose arguments have been checked. A persistent request runs it many times. */
export interface Plan<T> {
  /** The program's name for the call, for errors. */
  readonly name: string;
  begin(exchange: Exchange): Steps;
  /** Runs once the steps and their transfers are over. */
  end(): T;
}

/** One run of one algorithm, with any copying that its buffers need before and after. */
export class SinglePlan<O extends CollectiveOperation> implements Plan<void> {
  before: (() => void) | undefined = undefined;
  after: (() => void) | undefined = undefined;

  /** `bytes` is what the selection table looks at, and must be the same on all ranks. */
  constructor(
    readonly name: string,
    readonly operation: O,
    readonly call: CollectiveCalls[O],
    readonly bytes: number,
  ) {}

  begin(exchange: Exchange): Steps {
    this.before?.();
    return exchange.invoke(this.operation, this.call, this.bytes);
  }

  end(): void {
    this.after?.();
  }
}

/** A call of several phases, written as a generator that returns its result. */
export class ScriptedPlan<T> implements Plan<T> {
  private result: T | undefined;

  constructor(
    readonly name: string,
    private readonly script: (exchange: Exchange) => Generator<number | void, T, void>,
  ) {}

  *begin(exchange: Exchange): Steps {
    this.result = yield* this.script(exchange);
  }

  end(): T {
    return this.result as T;
  }
}
