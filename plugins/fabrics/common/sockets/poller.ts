import { performance } from 'node:perf_hooks';
import type { Doorbell } from '../../../../core/index.js';
import { CLOSE_ON_EXEC, must, NONBLOCKING, system } from './system.js';

const READABLE = 1;
export const WRITABLE = 4;

const enum Control {
  Add = 1,
  Remove,
  Modify,
}

const MONOTONIC_CLOCK = 1;
const EVENTS_PER_POLL = 64;
/** `struct epoll_event` is packed on x64 only. */
const [EVENT_WORDS, DATA_WORD] = process.arch === 'x64' ? [3, 1] : [4, 2];

/** The owner of a descriptor. It may be called when nothing is ready, since a closed descriptor's number is reused. */
export interface Handler {
  ready(events: number): void;
}

export interface Timer {
  readonly due: number;
  readonly run: () => void;
}

/** Descriptors and timers behind one epoll descriptor, which rings the rank's bell whenever any of them needs it. */
export class Poller {
  private readonly calls = system();
  private readonly epoll = must(this.calls.epollCreate(CLOSE_ON_EXEC), 'create an epoll descriptor');
  private readonly clock = must(this.calls.timerCreate(MONOTONIC_CLOCK, CLOSE_ON_EXEC | NONBLOCKING), 'create a timer');
  private readonly events = new Int32Array(EVENTS_PER_POLL * EVENT_WORDS);
  private readonly handlers = new Map<number, Handler>();
  private readonly timers = new Set<Timer>();
  private alarm = Infinity;
  private readonly unwatch: () => void;

  constructor(bell: Required<Doorbell>) {
    this.add(this.clock, { ready: () => this.runTimers() });
    this.unwatch = bell.watch(this.epoll);
  }

  /** Calls a handler whenever a descriptor is readable, in place of the handler that it had. */
  add(descriptor: number, handler: Handler): void {
    if (!this.handlers.has(descriptor)) this.control(Control.Add, descriptor, READABLE);
    this.handlers.set(descriptor, handler);
  }

  reportWritable(descriptor: number, wanted: boolean): void {
    this.control(Control.Modify, descriptor, wanted ? READABLE | WRITABLE : READABLE);
  }

  remove(descriptor: number): void {
    if (this.handlers.delete(descriptor)) this.control(Control.Remove, descriptor, 0);
  }

  after(milliseconds: number, run: () => void): Timer {
    const timer = { due: performance.now() + milliseconds, run };
    this.timers.add(timer);
    if (timer.due < this.alarm) this.setAlarm(timer.due);
    return timer;
  }

  cancel(timer: Timer | undefined): void {
    if (timer !== undefined) this.timers.delete(timer);
  }

  /** Serves what is ready, after waiting at most so long for something to be. False if no descriptor was. */
  poll(milliseconds: number): boolean {
    const { events } = this;
    const count = this.calls.epollWait(this.epoll, events, EVENTS_PER_POLL, milliseconds);
    for (let word = 0; word < count * EVENT_WORDS; word += EVENT_WORDS) {
      this.handlers.get(events[word + DATA_WORD])?.ready(events[word]);
    }
    // A timer alone is no reason for the rank to start spinning again.
    return count > 1 || (count === 1 && events[DATA_WORD] !== this.clock);
  }

  close(): void {
    this.unwatch();
    this.calls.close(this.clock);
    this.calls.close(this.epoll);
  }

  private control(operation: Control, descriptor: number, events: number): void {
    const event = new Int32Array(EVENT_WORDS);
    event[0] = events;
    event[DATA_WORD] = descriptor;
    must(this.calls.epollControl(this.epoll, operation, descriptor, event), 'watch a socket');
  }

  private runTimers(): void {
    const now = performance.now();
    for (const timer of this.timers) if (timer.due <= now && this.timers.delete(timer)) timer.run();
    let next = Infinity;
    for (const { due } of this.timers) next = Math.min(next, due);
    this.setAlarm(next);
  }

  /** Setting the clock also ends its readiness, and a time of zero stops it. */
  private setAlarm(due: number): void {
    this.alarm = due;
    const nanoseconds = due === Infinity ? 0n : BigInt(Math.max(Math.ceil((due - performance.now()) * 1e6), 1));
    const setting = BigInt64Array.of(0n, 0n, nanoseconds / 1_000_000_000n, nanoseconds % 1_000_000_000n);
    must(this.calls.timerSet(this.clock, 0, setting, null), 'set a timer');
  }
}
