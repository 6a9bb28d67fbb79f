// Collects what the timeline draws. Past a limit it merges short calls and thins out arrows, so memory stays bounded.
import { CATEGORIES, type CallArguments, type Category } from '../../plugins/tools/trace/format.js';
import { ANY, Arrow, Call, type CallKind } from './data.js';

const MOST_CALLS = 2 ** 20;
const MOST_ARROWS = 2 ** 19;
const MOST_KINDS = 50_000;

/** A table of numbers that grows by rows. */
export class Rows {
  values = new Float64Array(0);
  /** The number of values in use. */
  length = 0;

  push(row: readonly number[]): void {
    if (this.length + row.length > this.values.length) {
      const old = this.values;
      this.values = new Float64Array(2 * this.length + 16 * row.length);
      this.values.set(old);
    }
    for (const value of row) this.values[this.length++] = value;
  }
}

const numberOf = (value: number | 'any' | undefined): number => (value === 'any' ? ANY : (value ?? NaN));

export class Timeline {
  readonly lanes: Rows[];
  readonly arrows = new Rows();
  /** The first of them stand for merged calls, one for each category. */
  readonly kinds: CallKind[] = CATEGORIES.map((category) => ({ name: 'several calls', category }));
  /** Neighbouring calls that fit into this time are merged. */
  resolution = 0;
  /** One message in this many has its arrow. */
  arrowStep = 1;
  private readonly kindIds = new Map<string, number>();
  private calls = 0;
  private messages = 0;

  constructor(ranks: number) {
    this.lanes = Array.from({ length: ranks }, () => new Rows());
  }

  addCall(rank: number, name: string, category: Category, start: number, time: number, args: CallArguments): void {
    const { peer, tag, sent = 0, received = 0, waitedFor = NaN, waited = 0, repeats = 1 } = args;
    const kind = this.kindOf(name, category, args);
    const lane = this.lanes[rank];
    lane.push([
      start,
      start + time,
      kind,
      repeats,
      time,
      numberOf(peer),
      numberOf(tag),
      sent + received,
      waitedFor,
      waited,
    ]);
    if (this.mergeLast(lane)) return;
    if (++this.calls > MOST_CALLS) this.coarsen(start + time);
  }

  addArrow(from: number, sent: number, to: number, matched: number): void {
    const { arrows } = this;
    if (this.messages++ % this.arrowStep === 0) arrows.push([from, sent, to, matched]);
    if (arrows.length <= MOST_ARROWS * Arrow.Columns) return;
    let kept = 0;
    for (let at = 0; at < arrows.length; at += 2 * Arrow.Columns, kept += Arrow.Columns) {
      arrows.values.copyWithin(kept, at, at + Arrow.Columns);
    }
    arrows.length = kept;
    this.arrowStep *= 2;
  }

  private kindOf(name: string, category: Category, args: CallArguments): number {
    const { source, sourceInferred, on, protocol, algorithm, error, unfinished } = args;
    const key = `${name}\n${source}\n${sourceInferred}\n${on}\n${protocol}\n${algorithm}\n${error}\n${unfinished}`;
    let id = this.kindIds.get(key);
    if (id !== undefined) return id;
    if (this.kinds.length >= MOST_KINDS && !unfinished) return CATEGORIES.indexOf(category);
    id = this.kinds.push({ name, category, source, sourceInferred, on, protocol, algorithm, error, unfinished }) - 1;
    this.kindIds.set(key, id);
    return id;
  }

  private mergeLast(lane: Rows): boolean {
    const { values } = lane;
    const last = lane.length - Call.Columns;
    const before = last - Call.Columns;
    if (before < 0 || !(values[last + Call.End] - values[before + Call.Start] < this.resolution)) return false;
    if (this.kinds[values[last + Call.Kind]].unfinished) return false;
    const longer = values[last + Call.Busy] > values[before + Call.Busy] ? last : before;
    values[before + Call.Kind] = CATEGORIES.indexOf(this.kinds[values[longer + Call.Kind]].category);
    values[before + Call.End] = values[last + Call.End];
    for (const sum of [Call.Count, Call.Busy, Call.Bytes, Call.Waited]) values[before + sum] += values[last + sum];
    for (const lost of [Call.Peer, Call.Tag, Call.WaitedFor]) values[before + lost] = NaN;
    lane.length = last;
    return true;
  }

  private coarsen(now: number): void {
    // Each round doubles the resolution, so the last one merges all that can be merged.
    for (let round = 0; round < 64 && this.calls > MOST_CALLS * 0.75; round++) {
      this.resolution = Math.max(2 * this.resolution, now / MOST_CALLS, 0.01);
      this.calls = 0;
      for (const lane of this.lanes) {
        const { values, length } = lane;
        lane.length = 0;
        for (let at = 0; at < length; at += Call.Columns) {
          values.copyWithin(lane.length, at, at + Call.Columns);
          lane.length += Call.Columns;
          if (!this.mergeLast(lane)) this.calls++;
        }
      }
    }
  }
}
