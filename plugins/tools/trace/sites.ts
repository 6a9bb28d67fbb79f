// Finds the source lines of calls. Reading the stack takes many times as long as a short message, so calls that come
// in quick succession borrow the line that calls with the same name, peer and tag have always had.
import type { InterceptedCall } from '../../../core/index.js';
import { lineOfCall, shorten, type SourceLine } from '../common/source-line.js';
import type { Spool } from './spool.js';

/** The stack is read at least this often, in microseconds. With cold caches, a reading takes about 30. */
const SAMPLE_INTERVAL = 10_000;
/** It is also read for every call that takes this long. */
export const LONG_CALL = 2000;
/** How many times like calls must have come from one line before it is lent. */
const CONFIRMATIONS = 16;
const MOST_HABITS = 10_000;

export type SourceMode = 'sampled' | 'all' | 'off';

interface Habit {
  site: number;
  /** -Infinity once like calls have come from two lines. */
  confirmed: number;
}

export class Sites {
  private readonly ids = new Map<SourceLine, number>();
  private readonly habits = new Map<number, Habit>();
  private lastSample = 0;

  constructor(
    private readonly spool: Spool,
    private readonly mode: SourceMode,
  ) {}

  /** The name of a call's line, negated if it is borrowed. Like calls have the same `key`. */
  find(call: InterceptedCall, key: number, now: number): number {
    if (this.mode !== 'sampled') return this.mode === 'all' ? this.capture(call) : 0;
    const habit = this.habits.get(key);
    const settled = habit !== undefined && habit.confirmed >= CONFIRMATIONS;
    return settled && now - this.lastSample < SAMPLE_INTERVAL ? -habit.site : this.sample(call, key, now);
  }

  sample(call: InterceptedCall, key: number, now: number): number {
    const site = this.capture(call);
    const habit = this.habits.get(key);
    this.lastSample = now;
    if (habit !== undefined) habit.confirmed += habit.site === site ? 1 : -Infinity;
    else {
      if (this.habits.size === MOST_HABITS) this.habits.clear();
      this.habits.set(key, { site, confirmed: 1 });
    }
    return site;
  }

  private capture(call: InterceptedCall): number {
    // What calls dispose is the compiler's helper for `using`, which maps to an arbitrary line.
    const line = call.name === 'dispose' ? undefined : lineOfCall(call);
    if (line === undefined) return 0;
    let id = this.ids.get(line);
    if (id === undefined) this.ids.set(line, (id = this.spool.idOf(shorten(line.text).replace(/:\d+$/, ''))));
    return id;
  }
}
