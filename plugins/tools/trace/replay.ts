// Goes through the records of all ranks in the order of time: pairs sends with receives, and finds who waited for whom.
import { ANY_SOURCE, ANY_TAG, Fifo } from '../../../core/index.js';
import { toNanoseconds, type EventWriter, type MessageEnd, type Slice } from './event-writer.js';
import type { PartReader } from './part-reader.js';
import { ABSENT, Kind } from './records.js';

/** Beyond this many open ends or collectives, those so far are given up, so that memory stays bounded. */
const MOST_OPEN = 500_000;
/** Half the width of the slice that holds an arrow's end outside any call. */
const SLIVER = 0.001;

interface Call extends Slice {
  /** The last rank to arrive at the collective, shared by the calls of all its ranks. */
  meeting?: MessageEnd & { key: string; left: number };
  /** When each peer last matched a message of this rank during the call. */
  matches?: Map<number, number>;
  /** The latest act of another rank that the call had to wait for. */
  cause?: MessageEnd;
}

interface End extends MessageEnd {
  isSend: boolean;
  collective: boolean;
  args: { to: number; tag: number; bytes: number };
  call: Call | undefined;
}

const withItem = (list: string | undefined, item = ''): string =>
  list === undefined ? item : list.split(', ').includes(item) ? list : `${list}, ${item}`;

/** Messages are matched in any call that polls, but these calls do not wait for them. */
const NEVER_WAITS = /(^|\.)(i[a-z]|test)|^start|Init$/;
const TAKES_NO_MESSAGE = /^[sbr]?send(Value)?$|probe|lock/;

function blame(call: Call | undefined, cause: MessageEnd): void {
  if (call !== undefined && cause.time > (call.cause?.time ?? call.start)) call.cause = cause;
}

export class Replay {
  private readonly calls: (Call | undefined)[] = [];
  private readonly meetings = new Map<string, NonNullable<Call['meeting']>>();
  /** The sends or the receives of each envelope that wait for their other end. MPI pairs them in order. */
  private readonly open = new Map<string, Fifo<End>>();
  private openEnds = 0;

  constructor(private readonly out: EventWriter) {}

  take(record: PartReader): void {
    const { rank, time, kind } = record;
    const call = this.calls[rank];
    if (kind === Kind.Enter) this.enter(record);
    else if (kind === Kind.Send || kind === Kind.Match) this.envelope(record, call);
    else if (kind === Kind.Access) {
      const args = { peer: record.field(1), bytes: record.field(2), offset: record.field(3), reads: !!record.field(4) };
      this.out.instant(rank, time, 'access', record.name(0) ?? '', args);
      if (call !== undefined) {
        call.args.peer = args.peer;
        call.args[args.reads ? 'received' : 'sent'] = args.bytes;
      }
    } else if (kind === Kind.File) {
      const args = { path: record.name(0), offset: record.field(2), bytes: record.field(3), method: record.name(4) };
      this.out.instant(rank, time, 'io', record.field(1) ? 'write' : 'read', args);
      if (call !== undefined) call.args.algorithm = withItem(call.args.algorithm, args.method);
    } else if (call !== undefined) this.within(record, call);
  }

  /** Ends the calls that never returned: at `time` if all ranks are in `finalize`, and otherwise at `failedAt`. */
  finish(time: number, readers: readonly PartReader[], failedAt: number): void {
    const complete = readers.every(({ rank, facts }) => facts.gaveUp || this.calls[rank]?.name === 'finalize');
    for (const { rank, facts } of readers) {
      const call = this.calls[rank];
      if (call === undefined || facts.gaveUp) continue;
      if (!complete) {
        const { peer } = call.args;
        call.args.unfinished = true;
        call.meeting = undefined;
        call.cause = typeof peer === 'number' ? { rank: peer, time: failedAt } : undefined;
      }
      this.exit(rank, call, complete ? time + SLIVER : failedAt);
    }
    this.dropOpenEnds();
  }

  private enter(record: PartReader): void {
    const [peer, tag] = [record.field(3), record.field(4)];
    const args: Call['args'] = { source: record.name(1), on: record.name(2) };
    if (record.field(1) < 0) args.sourceInferred = true;
    if (peer !== ABSENT) args.peer = peer === ANY_SOURCE ? 'any' : peer;
    if (tag !== ABSENT) args.tag = tag === ANY_TAG ? 'any' : tag;
    this.calls[record.rank] = { name: record.name(0) ?? '', category: record.name(5) ?? '', start: record.time, args };
  }

  private within(record: PartReader, call: Call): void {
    const { rank, time, kind } = record;
    const { args } = call;
    if (kind === Kind.Step) args.protocol = withItem(args.protocol, record.name(0));
    else if (kind === Kind.Algorithm) args.algorithm = withItem(args.algorithm, record.name(0));
    else if (kind === Kind.Source) [args.source, args.sourceInferred] = [record.name(0), undefined];
    else if (kind === Kind.Join) this.join(record, call);
    else if (kind === Kind.Sent) {
      const matched = call.matches?.get(record.field(0));
      if (matched !== undefined) blame(call, { rank: record.field(0), time: matched });
    } else if (kind === Kind.Exit) {
      args.error = record.name(0);
      if (record.field(1) > 0) args.repeats = record.field(1) + 1;
      this.exit(rank, call, time);
    }
  }

  private join(record: PartReader, call: Call): void {
    const { rank, time } = record;
    if (record.name(0) === undefined) return;
    const key = `${record.name(0)} ${record.field(1)}`;
    if (this.meetings.size >= MOST_OPEN) this.meetings.clear();
    const meeting = this.meetings.get(key) ?? { key, rank, time, left: record.field(2) };
    this.meetings.set(key, (call.meeting = Object.assign(meeting, { rank, time })));
  }

  private exit(rank: number, call: Call, time: number): void {
    const { meeting, args } = call;
    if (meeting !== undefined) {
      call.cause = undefined;
      blame(call, meeting);
      if (--meeting.left === 0) this.meetings.delete(meeting.key);
    }
    if (call.cause !== undefined && call.cause.rank !== rank && !NEVER_WAITS.test(call.name)) {
      args.waitedFor = call.cause.rank;
      args.waited = toNanoseconds(call.cause.time - call.start);
    }
    this.out.slice(rank, call, time);
    this.calls[rank] = undefined;
  }

  private envelope(record: PartReader, call: Call | undefined): void {
    const { rank, time } = record;
    const isSend = record.kind === Kind.Send;
    const [from, to] = isSend ? [rank, record.field(0)] : [record.field(0), rank];
    const args = { to, tag: record.field(2), bytes: record.field(3) };
    const end: End = { rank, time, isSend, collective: record.field(4) === 1, args, call };
    if (call === undefined) {
      this.out.slice(rank, { name: 'progress', category: 'other', start: time - SLIVER, args: {} }, time + SLIVER);
    } else if (isSend) call.args.sent = (call.args.sent ?? 0) + args.bytes;
    else call.args.received = (call.args.received ?? 0) + args.bytes;

    const key = `${from} ${to} ${record.field(1)} ${args.tag}`;
    let queue = this.open.get(key);
    if (queue !== undefined && queue.peek()!.isSend !== isSend) {
      const other = queue.shift()!;
      if (queue.length === 0) this.open.delete(key);
      this.openEnds--;
      return isSend ? this.pair(end, other) : this.pair(other, end);
    }
    if (queue === undefined) this.open.set(key, (queue = new Fifo()));
    queue.push(end);
    if (++this.openEnds >= MOST_OPEN) this.dropOpenEnds();
  }

  private pair(send: End, match: End): void {
    this.out.message(send, match, send.collective, send.args);
    if (!TAKES_NO_MESSAGE.test(match.call?.name ?? ''))
      blame(match.call, { rank: send.rank, time: Math.min(send.time, match.time) });
    // A message that had arrived before its receive took no step in it.
    if (match.call !== undefined) match.call.args.protocol ??= send.call?.args.protocol;
    const sending = this.calls[send.rank];
    // A send that was over before the match did not wait for it, and has no `Sent` record after it.
    if (sending !== undefined) (sending.matches ??= new Map()).set(match.rank, match.time);
  }

  private dropOpenEnds(): void {
    for (const queue of this.open.values()) {
      for (let end = queue.shift(); end !== undefined; end = queue.shift()) {
        if (end.isSend) this.out.message(end, undefined, end.collective, end.args);
        if (this.out.full) this.out.flush();
      }
    }
    this.open.clear();
    this.openEnds = 0;
  }
}
