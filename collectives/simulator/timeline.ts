/** The events that are due at one time, in the order of their scheduling. */
interface Moment<T> {
  readonly time: number;
  readonly subjects: T[];
  readonly kinds: number[];
}

/** Events in order of time. Ranks in step share most times, so it is the distinct ones that are kept in a heap. */
export class Timeline<T> {
  now = 0;
  private readonly heap: Moment<T>[] = [];
  private readonly moments = new Map<number, Moment<T>>();

  schedule(time: number, kind: number, subject: T): void {
    const moment = this.moments.get(time);
    if (moment === undefined) return this.insert({ time, subjects: [subject], kinds: [kind] });
    moment.subjects.push(subject);
    moment.kinds.push(kind);
  }

  /** Hands out every event, those that are scheduled meanwhile included. */
  run(handle: (kind: number, subject: T) => void): void {
    while (this.heap.length > 0) {
      const { time, subjects, kinds } = this.takeEarliest();
      this.moments.delete(time);
      this.now = time;
      for (let i = 0; i < subjects.length; i++) handle(kinds[i], subjects[i]);
    }
  }

  private insert(moment: Moment<T>): void {
    const { heap } = this;
    this.moments.set(moment.time, moment);
    let hole = heap.length;
    for (; hole > 0 && heap[(hole - 1) >> 1].time > moment.time; hole = (hole - 1) >> 1)
      heap[hole] = heap[(hole - 1) >> 1];
    heap[hole] = moment;
  }

  private takeEarliest(): Moment<T> {
    const { heap } = this;
    const earliest = heap[0];
    const last = heap.pop()!;
    let hole = 0;
    for (let child = 1; child < heap.length; child = 2 * hole + 1) {
      if (child + 1 < heap.length && heap[child + 1].time < heap[child].time) child++;
      if (last.time <= heap[child].time) break;
      heap[hole] = heap[child];
      hole = child;
    }
    if (heap.length > 0) heap[hole] = last;
    return earliest;
  }
}
