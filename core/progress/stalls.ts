// Notices that a rank has waited for a while with nothing to do, in a blocking call or on the event loop.
import { performance } from 'node:perf_hooks';
import type { Engine } from './engine.js';

/** The time between two looks at a rank that waits, in milliseconds. */
const PATIENCE = 100;
/** The same just after a tool's letter has come, since the tool may answer it only at a look. */
const HASTE = 20;

/** The subject of a wait that has a deadline, and so is no stall. */
export const TIMED = {};

/** Takes what a blocking call waits for, or undefined if the rank awaits requests. */
type Look = (subject: object | undefined) => void;

export class Stalls {
  private lastActivity = -1;
  private nextLook = 0;
  private hastyUntil = 0;
  private timer: NodeJS.Timeout | undefined = undefined;
  private listening = false;

  constructor(
    private readonly engine: Engine,
    private readonly look: Look,
  ) {}

  /** How long the rank may sleep before it is looked at. */
  get patience(): number {
    return this.hastyUntil > 0 && performance.now() < this.hastyUntil ? HASTE : PATIENCE;
  }

  /** Makes the looks come quickly for a while. */
  hasten(): void {
    this.hastyUntil = performance.now() + PATIENCE;
  }

  /** A blocking call is about to sleep. Only a second sleep with nothing in between costs a reading of the clock. */
  beforeSleep(subject: object): void {
    if (subject === TIMED || this.stirred() || this.engine.pump.silent > 0 || performance.now() < this.nextLook) return;
    this.nextLook = performance.now() + this.patience / 2;
    this.look(subject);
  }

  /** The pump is about to sleep while requests are awaited. */
  beforeRest(): void {
    this.timer ??= setTimeout(this.afterRest, this.patience).unref();
  }

  private stirred(): boolean {
    const activity = this.engine.moves + this.engine.waits;
    if (activity === this.lastActivity) return false;
    this.lastActivity = activity;
    return true;
  }

  /** Node alone knows whether a timer, a port or any I/O is pending. It tells by emptying the loop, if we let it. */
  private readonly afterRest = (): void => {
    const { pump, stopped } = this.engine;
    this.timer = undefined;
    if (stopped || pump.observers === 0) return;
    if (pump.silent > 0) return this.beforeRest();
    this.listenForEmptyLoop();
    pump.keepAlive.unref();
  };

  /** The rank is not about to exit, so the program's own listeners must not hear of it. */
  private listenForEmptyLoop(): void {
    if (this.listening) return;
    this.listening = true;
    const { engine } = this;
    const emit = process.emit as (...args: unknown[]) => boolean;
    const filter = (...args: unknown[]): boolean => {
      if (args[0] !== 'beforeExit' || engine.stopped || engine.pump.observers === 0) return emit.apply(process, args);
      engine.pump.keepAlive.ref();
      if (engine.drain()) engine.pump.wake();
      else if (engine.pump.silent === 0 && this.timer === undefined) this.look(undefined);
      this.beforeRest();
      return true;
    };
    process.emit = filter as typeof process.emit;
  }
}
