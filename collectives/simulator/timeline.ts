/** Events in order of time, and those of one time in the order of their scheduling: a binary heap. */
export class Timeline<T> {
  /** The time of the event that was last taken. */
  now = 0;
  private readonly times: number[] = [];
  private readonly serials: number[] = [];
  private readonly events: T[] = [];
  private scheduled = 0;

  schedule(time: number, event: T): void {
    let hole = this.events.length;
    for (let parent; hole > 0 && this.times[(parent = (hole - 1) >> 1)] > time; hole = parent) this.move(parent, hole);
    this.place(hole, time, this.scheduled++, event);
  }

  take(): T | undefined {
    const { times, serials, events } = this;
    const last = events.length - 1;
    if (last < 0) return undefined;
    const earliest = events[0];
    this.now = times[0];
    let hole = 0;
    for (let child = 1; child < last; child = 2 * hole + 1) {
      if (child + 1 < last && this.precedes(child + 1, child)) child++;
      if (this.precedes(last, child)) break;
      this.move(child, hole);
      hole = child;
    }
    this.move(last, hole);
    times.pop();
    serials.pop();
    events.pop();
    return earliest;
  }

  private precedes(a: number, b: number): boolean {
    const { times, serials } = this;
    return times[a] < times[b] || (times[a] === times[b] && serials[a] < serials[b]);
  }

  private move(from: number, to: number): void {
    this.place(to, this.times[from], this.serials[from], this.events[from]);
  }

  private place(at: number, time: number, serial: number, event: T): void {
    this.times[at] = time;
    this.serials[at] = serial;
    this.events[at] = event;
  }
}
