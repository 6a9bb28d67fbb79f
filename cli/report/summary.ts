// Adds up the events of a trace. The totals are exact however long the trace is.
import { CATEGORIES, rankOf } from '../../plugins/tools/trace/format.js';
import type { CallArguments, Category, TraceHeader } from '../../plugins/tools/trace/format.js';
import type { Cell, ReportData, StuckCall, Total, TrafficKind } from './data.js';
import { FileMap, MOST_FILES } from './file-map.js';
import type { TraceEvent } from './read-events.js';
import { Timeline } from './timeline.js';

/** The two ends of an arrow are written together, so few starts ever wait for theirs. */
const MOST_OPEN_ARROWS = 100_000;
const MOST_TABLE_ROWS = 1000;

class Matrix {
  private readonly byPlace = new Map<number, Cell>();

  constructor(private readonly size: number) {}

  get cells(): Cell[] {
    return [...this.byPlace.values()];
  }

  add(from: number, to: number, amount: number): void {
    if (![from, to].every((rank) => Number.isInteger(rank) && rank >= 0 && rank < this.size)) return;
    let cell = this.byPlace.get(from * this.size + to);
    if (cell === undefined) this.byPlace.set(from * this.size + to, (cell = [from, to, 0, 0]));
    cell[2] += amount;
    cell[3]++;
  }
}

const amountOf = (value: unknown): number => (Number.isFinite(value) ? (value as number) : 0);

const longestFirst = (totals: Map<string, Total>): Total[] =>
  [...totals.values()].sort((a, b) => b.time - a.time).slice(0, MOST_TABLE_ROWS);

export class Summary {
  readonly timeline: Timeline;
  private readonly busy: number[];
  private readonly byCall = new Map<string, Total>();
  private readonly bySource = new Map<string, Total>();
  private readonly traffic: Record<TrafficKind, Matrix>;
  private readonly waits: Matrix;
  private readonly files = new FileMap();
  private readonly stuck = new Map<number, StuckCall>();
  private readonly starts = new Map<number | undefined, { rank: number; time: number }>();
  private duration = 0;

  constructor(private readonly header: TraceHeader) {
    const size = header.nodes.length;
    this.timeline = new Timeline(size);
    this.busy = header.nodes.map(() => 0);
    this.waits = new Matrix(size);
    this.traffic = { 'point-to-point': new Matrix(size), collective: new Matrix(size), 'one-sided': new Matrix(size) };
  }

  take(event: TraceEvent): void {
    const { ph, cat, id } = event;
    const [rank, time, name] = [rankOf(amountOf(event.tid)), amountOf(event.ts), String(event.name)];
    const args = event.args ?? {};
    if (!(rank in this.busy)) return;
    this.duration = Math.max(this.duration, time + amountOf(event.dur));
    if (ph === 'X') {
      const category = CATEGORIES.find((known) => known === cat) ?? 'other';
      this.call(rank, name, category, time, amountOf(event.dur), args);
    } else if (ph === 's') {
      this.traffic[name === 'collective' ? name : 'point-to-point'].add(rank, args.to as number, amountOf(args.bytes));
      if (this.starts.size === MOST_OPEN_ARROWS) this.starts.clear();
      this.starts.set(id, { rank, time });
    } else if (ph === 'f') {
      const start = this.starts.get(id);
      if (start !== undefined) this.timeline.addArrow(start.rank, start.time, rank, time);
      this.starts.delete(id);
    } else if (cat === 'access') {
      const [from, to] = args.reads ? [args.peer as number, rank] : [rank, args.peer as number];
      this.traffic['one-sided'].add(from, to, amountOf(args.bytes));
    } else if (cat === 'io' && (name === 'read' || name === 'write')) {
      this.files.add(rank, name, String(args.path), amountOf(args.offset), amountOf(args.bytes));
    }
  }

  result(cut: boolean): ReportData {
    const { header, timeline, traffic, files } = this;
    const warnings = [
      cut && 'The trace file is cut short. This is what it holds.',
      timeline.resolution > 0 && 'The timeline merges short calls that lie close together. The totals count them all.',
      timeline.arrowStep > 1 && `The timeline draws one message in ${timeline.arrowStep}. The totals count them all.`,
      files.overflowed && `The file map shows the first ${MOST_FILES} files.`,
    ].filter((warning) => warning !== false);
    return {
      ...header,
      warnings: [...header.warnings, ...warnings],
      duration: this.duration,
      busy: this.busy,
      kinds: timeline.kinds,
      byCall: longestFirst(this.byCall),
      bySource: longestFirst(this.bySource),
      traffic: {
        'point-to-point': traffic['point-to-point'].cells,
        collective: traffic.collective.cells,
        'one-sided': traffic['one-sided'].cells,
      },
      waits: this.waits.cells,
      stuck: [...this.stuck.values()].sort((a, b) => a.rank - b.rank),
      files: files.uses,
    };
  }

  private call(rank: number, name: string, category: Category, start: number, time: number, args: CallArguments): void {
    const { source = '(no line)', waitedFor } = args;
    const waited = amountOf(args.waited);
    const count = (totals: Map<string, Total>, key: string, label: string, detail: string): void => {
      let total = totals.get(key);
      if (total === undefined) {
        total = { name: label, detail, category, calls: 0, time: 0, longest: 0, waited: 0, bytes: 0 };
        totals.set(key, total);
      }
      total.calls += amountOf(args.repeats) || 1;
      total.time += time;
      total.longest = Math.max(total.longest, time);
      total.waited += waited;
      total.bytes += amountOf(args.sent);
    };
    count(this.byCall, name, name, '');
    count(this.bySource, `${name} ${source}`, String(source), name);
    this.busy[rank] += time;
    if (waitedFor !== undefined) this.waits.add(rank, waitedFor, waited);
    if (args.unfinished) this.stuck.set(rank, { ...args, rank, name, time });
    this.timeline.addCall(rank, name, category, start, time, args);
  }
}
