import { performance } from 'node:perf_hooks';
import type { Doorbell } from '../contracts/launcher.js';
import type { Request } from '../requests/request.js';
import type { Stalls } from './stalls.js';

/** One `await` of a request, or one subscription to it. */
interface Interest {
  readonly request: Request<unknown>;
  resume: ((value: never) => unknown) | undefined;
}

/** Drives progress from the event loop, so that requests complete while the program awaits anything at all. */
export class Pump {
  readonly interests = new Set<Interest>();
  /** The interest that began last, if it still lasts. */
  newest: Interest | undefined = undefined;
  stalls: Stalls | undefined = undefined;
  /** How many sources of work ring no doorbell. */
  silent = 0;
  private scheduled = false;
  private asleep = false;
  private stopped = false;
  private spinUntil = 0;
  private nap: NodeJS.Timeout | undefined = undefined;
  /** A pending `Atomics.waitAsync` does not keep the thread alive, so this timer does while anyone is waiting. */
  readonly keepAlive = setInterval(() => undefined, 2 ** 30).unref();

  constructor(
    private readonly engine: { drain(): boolean },
    private readonly doorbell: Doorbell,
    private readonly spinMilliseconds: number,
  ) {}

  /** How many requests are awaited or subscribed to. */
  get observers(): number {
    return this.interests.size;
  }

  /** In milliseconds. */
  get longestSleep(): number {
    return this.silent > 0 ? 1 : Infinity;
  }

  /** Asks for a turn soon. */
  wake(): void {
    if (this.scheduled || this.stopped) return;
    this.scheduled = true;
    setImmediate(this.turn);
  }

  hold(interest: Interest): void {
    if (this.interests.add((this.newest = interest)).size === 1) this.keepAlive.ref();
    this.spinUntil = performance.now() + this.spinMilliseconds;
    this.wake();
  }

  release(interest: Interest): void {
    this.interests.delete(interest);
    this.newest = undefined;
    if (this.observers === 0) this.keepAlive.unref();
  }

  stop(): void {
    this.stopped = true;
    clearInterval(this.keepAlive);
    this.doorbell.ring();
  }

  private readonly turn = (): void => {
    this.scheduled = false;
    if (this.stopped) return;
    if (this.engine.drain()) {
      this.spinUntil = performance.now() + this.spinMilliseconds;
      this.wake();
    } else if (this.observers > 0 && performance.now() < this.spinUntil) this.wake();
    else this.sleep();
  };

  private readonly endNap = (): void => {
    this.nap = undefined;
    this.wake();
  };

  private sleep(): void {
    this.doorbell.arm();
    if (this.engine.drain()) return this.wake();
    if (this.silent > 0) this.nap ??= setTimeout(this.endNap, this.longestSleep).unref();
    if (this.observers > 0) this.stalls?.beforeRest();
    if (this.asleep) return;
    this.asleep = true;
    void this.doorbell.sleepAsync().then(() => {
      this.asleep = false;
      this.wake();
    });
  }
}
