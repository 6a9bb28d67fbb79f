import { doubled } from './recording.js';

const NONE = -1;
const CHILDREN = 4;
const SLOT_BITS = 12;

const double = new Float64Array(1);
const halves = new Int32Array(double.buffer);

function slotOf(time: number): number {
  double[0] = time;
  return Math.imul(halves[0] ^ halves[1], 0x9e3779b1) >>> (32 - SLOT_BITS);
}

/**
 * Events in order of time, and of scheduling where times are equal. Ranks in step share most times, so the heap holds
 * moments, each a list of events. All of it lies in columns of numbers, which make no garbage.
 */
export class Timeline {
  /** The time of the event that was last taken. */
  now = 0;

  /** By cell of a list: its event, and the next cell. The free cells are a list too. */
  private events = new Int32Array(CHILDREN);
  private links = new Int32Array(CHILDREN);
  private cells = 0;
  private free = NONE;

  /** By place in the heap: a moment's time, how many moments were made before it, and its first cell. */
  private times = new Float64Array(CHILDREN);
  private turns = new Int32Array(CHILDREN);
  private heads = new Int32Array(CHILDREN);
  private length = 0;
  private made = 0;

  /** By hash of a time, the newest such moment's time and last cell. A collision only costs one more moment. */
  private readonly newestTimes = new Float64Array(2 ** SLOT_BITS).fill(NaN);
  private readonly newestTails = new Int32Array(2 ** SLOT_BITS);

  get isEmpty(): boolean {
    return this.length === 0;
  }

  schedule(time: number, event: number): void {
    const cell = this.newCell(event);
    const slot = slotOf(time);
    if (this.newestTimes[slot] === time) this.links[this.newestTails[slot]] = cell;
    else this.addMoment(time, cell);
    this.newestTimes[slot] = time;
    this.newestTails[slot] = cell;
  }

  take(): number {
    const cell = this.heads[0];
    this.now = this.times[0];
    this.heads[0] = this.links[cell];
    if (this.heads[0] === NONE) {
      const slot = slotOf(this.now);
      if (this.newestTails[slot] === cell) this.newestTimes[slot] = NaN;
      this.dropEarliestMoment();
    }
    this.links[cell] = this.free;
    this.free = cell;
    return this.events[cell];
  }

  private newCell(event: number): number {
    let cell = this.free;
    if (cell === NONE) cell = this.cells++;
    else this.free = this.links[cell];
    if (cell === this.events.length) {
      this.events = doubled(this.events);
      this.links = doubled(this.links);
    }
    this.events[cell] = event;
    this.links[cell] = NONE;
    return cell;
  }

  private addMoment(time: number, head: number): void {
    let hole = this.length++;
    if (hole === this.times.length) {
      this.times = doubled(this.times);
      this.turns = doubled(this.turns);
      this.heads = doubled(this.heads);
    }
    while (hole > 0) {
      const parent = ((hole - 1) / CHILDREN) | 0;
      if (this.times[parent] <= time) break;
      this.move(parent, hole);
      hole = parent;
    }
    this.times[hole] = time;
    this.turns[hole] = this.made++;
    this.heads[hole] = head;
  }

  private dropEarliestMoment(): void {
    const last = --this.length;
    let hole = 0;
    for (let first = 1; first < last; first = CHILDREN * hole + 1) {
      let earliest = first;
      for (let child = first + 1; child < first + CHILDREN && child < last; child++) {
        if (this.precedes(child, earliest)) earliest = child;
      }
      if (this.precedes(last, earliest)) break;
      this.move(earliest, hole);
      hole = earliest;
    }
    this.move(last, hole);
  }

  private precedes(a: number, b: number): boolean {
    const { times, turns } = this;
    return times[a] < times[b] || (times[a] === times[b] && turns[a] < turns[b]);
  }

  private move(from: number, to: number): void {
    this.times[to] = this.times[from];
    this.turns[to] = this.turns[from];
    this.heads[to] = this.heads[from];
  }
}
