import type { Doorbell } from '../contracts/launcher.js';
import { MpiError } from '../errors.js';
import { Fifo } from '../fifo.js';
import { EventBus } from './event-bus.js';
import { Pump } from './pump.js';
import { SpinBudget } from './spin-budget.js';
import type { Stalls } from './stalls.js';

/** Something that advances when asked, and says whether it did. */
export interface Pollable {
  poll(): boolean;
}

/** Work that must not run inside a device: a collective's next step, or a program's callback. */
export interface Task {
  run(): void;
  /** Whether it is sure to call none of the program's code, so that it may run in an interrupt. */
  readonly selfContained?: boolean;
}

/** A call that must not block stops after this many polls, however much keeps arriving. */
const DRAIN_POLLS = 1024;

/** Moves every operation of a rank forward, from inside blocking calls and from the event loop alike. */
export class Engine implements Pollable {
  readonly events = new EventBus();
  readonly pump: Pump;
  stopped = false;
  /** Changes whenever a request completes. */
  completions = 0;
  /** Changes whenever a poll finds work. */
  moves = 0;
  /** Changes whenever a wait ends. */
  waits = 0;
  /** Present if a tool asks to hear of them. */
  stalls: Stalls | undefined = undefined;
  /** One word that counts polls, for the thread that watches whether this rank computes. */
  readonly polls = new Int32Array(new SharedArrayBuffer(128), 64, 1);
  private sources: Pollable[] = [];
  /** The sources that run none of the program's code. */
  private devices: Pollable[] = [];
  private readonly tasks = new Fifo<Task>();
  private readonly spin: SpinBudget;

  constructor(
    private readonly doorbell: Doorbell,
    spinMicroseconds: number,
  ) {
    this.spin = new SpinBudget(spinMicroseconds / 1000);
    this.pump = new Pump(this, doorbell, spinMicroseconds / 1000);
  }

  // The list is replaced and not edited, since a source may leave while it is being polled.
  add(source: Pollable): void {
    this.sources = [...this.sources, source];
    this.devices = [...this.devices, source];
  }

  /** Adds a source that rings no doorbell. While there is one, the rank only naps. */
  addSilent(source: Pollable): void {
    this.sources = [...this.sources, source];
    this.pump.silent++;
    this.pump.wake();
  }

  removeSilent(source: Pollable): void {
    this.sources = this.sources.filter((other) => other !== source);
    this.pump.silent--;
  }

  defer(task: Task): void {
    this.tasks.push(task);
    this.pump.wake();
  }

  /** Whether a call can be served now. */
  get open(): boolean {
    return !this.stopped && !this.events.publishing;
  }

  /** Refuses a call that cannot be served now. */
  admit(call: string): void {
    if (!this.open) this.refuse(call);
  }

  poll(): boolean {
    const { sources, tasks } = this;
    let worked = false;
    this.polls[0]++;
    for (let i = 0; i < sources.length; i++) if (sources[i].poll()) worked = true;
    if (!worked && tasks.length === 0) return false;
    this.moves = (this.moves + 1) & 0x3fffffff;
    for (let left = tasks.length; left > 0; left--) tasks.shift()?.run();
    return true;
  }

  /** Polls from an interrupt. What reaches the program's code, events and errors included, waits for the next `poll`. */
  pollFromInterrupt(): boolean {
    const { events, tasks } = this;
    const wasBehind = events.hold();
    this.moves = (this.moves + 1) & 0x3fffffff;
    try {
      let worked = this.devices.reduce((any, device) => device.poll() || any, false);
      for (let left = tasks.length; left > 0; left--) {
        const task = tasks.shift()!;
        if (task.selfContained) task.run();
        else tasks.push(task);
        worked ||= task.selfContained === true;
      }
      return worked;
    } catch (error) {
      this.defer({
        run() {
          throw error;
        },
      });
      return false;
    } finally {
      if (events.release() && !wasBehind) this.defer(events);
    }
  }

  /** Does what can be done without waiting, and says whether there was anything. */
  drain(): boolean {
    let polls = 0;
    while (polls < DRAIN_POLLS && this.poll()) polls++;
    return polls > 0;
  }

  /**
   * Blocks until `goal.done`, which may be a getter. Whatever makes it true from outside must ring the doorbell.
   * `subject` is what tools are told that the rank waits for.
   */
  wait(goal: { readonly done: boolean }, longestSleep = Infinity, subject: object = goal): void {
    const { spin } = this;
    while (!goal.done) {
      if (this.poll()) spin.reset();
      else if (spin.spent()) this.sleep(goal, longestSleep, subject);
    }
    this.waits = (this.waits + 1) & 0x3fffffff;
    spin.reset();
  }

  /** A `wait` that never spins, for when the peers may need this very core. */
  waitAsleep(goal: { readonly done: boolean }): void {
    while (!goal.done) if (!this.poll()) this.sleep(goal, Infinity, goal);
    this.waits = (this.waits + 1) & 0x3fffffff;
  }

  /** Blocks until a condition holds. */
  waitUntil(condition: () => boolean, subject?: object): void {
    this.wait(new Condition(condition), Infinity, subject);
  }

  stop(): void {
    this.stopped = true;
    this.sources = [];
    this.pump.stop();
    this.events.complete();
  }

  private sleep(goal: { readonly done: boolean }, longest: number, subject: object): void {
    const { doorbell, stalls } = this;
    doorbell.arm();
    // Ringing is also how to disarm: it wakes the pump, which may be asleep on the same bell and must arm it again.
    if (this.poll() || goal.done) return doorbell.ring();
    stalls?.beforeSleep(subject);
    doorbell.sleep(Math.min(longest, this.pump.longestSleep, stalls?.patience ?? Infinity));
  }

  private refuse(call: string): never {
    const [problem, remedy] = this.stopped
      ? ['This rank has finalized.', 'Make the call before finalize.']
      : ['A subscriber of events$ made the call, inside a device.', 'Defer it, with observeOn(asapScheduler).'];
    throw new MpiError('MPI_ERR_OTHER', problem, remedy, { call });
  }
}

class Condition {
  constructor(private readonly holds: () => boolean) {}

  get done(): boolean {
    return this.holds();
  }
}
