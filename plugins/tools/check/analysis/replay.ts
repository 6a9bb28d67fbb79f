// Runs the ranks' journals again on a machine that buffers nothing, and gives each step its moment. Where that machine
// would deadlock, one wait is let go, so that the rest is checked too.
import { Fifo } from '../../../../core/index.js';
import { findCycle } from '../../common/cycle.js';
import type { Attendance } from './meetings.js';
import { join, type Moment } from './moment.js';
import type { Receive, Send } from './pairing.js';

/** A rank with more steps than this behind a send stops waiting for its receive, which bounds memory. */
const LONGEST_BACKLOG = 2 ** 16;

export type Operation = Send | Receive | Attendance;

export interface Wait {
  readonly operation: Operation;
  readonly blocking: boolean;
}

/** A wait for an operation, an acquire, or anything that needs its moment. */
type Step = Wait | 'acquire' | ((moment: Moment) => void);

interface ReplayListener {
  /** A message has been received, and both sides have their moments. */
  delivered(send: Send, receive: Receive): void;
  /** These waits would hold each other up for ever. */
  stuck(cycle: readonly Wait[]): void;
}

export class Replay {
  private readonly queues: Fifo<Step>[];
  private readonly now: Moment[];

  constructor(
    size: number,
    private readonly listener: ReplayListener,
  ) {
    const known = new Array<number>(size).fill(0);
    this.queues = known.map(() => new Fifo());
    this.now = known.map((_, rank) => ({ rank, time: 0, known, acquired: 0 }));
  }

  add(rank: number, step: Step): void {
    this.queues[rank].push(step);
  }

  /** Goes as far as the journals allow; with `final`, to their ends. */
  advance(final: boolean): void {
    const { queues } = this;
    for (;;) {
      while (queues.reduce((moved, _, rank) => this.run(rank) || moved, false));
      const cycle = findCycle(queues.length, (rank) =>
        queues[rank].length > 0 ? this.awaited(this.headOf(rank)) : [],
      );
      if (cycle) this.listener.stuck(cycle.map((rank) => this.headOf(rank)));
      const waiting = cycle ?? [...queues.keys()].filter((rank) => queues[rank].length > (final ? 0 : LONGEST_BACKLOG));
      // A receive cannot have ended before its send began, but a send or a collective may well not have waited.
      const ofKind = (kind: string): number | undefined =>
        waiting.find((rank) => this.headOf(rank).operation.kind === kind);
      const released = ofKind('send') ?? (cycle || final ? (ofKind('collective') ?? waiting[0]) : undefined);
      if (released === undefined) return;
      this.pass(released, queues[released].shift() as Wait);
    }
  }

  private headOf(rank: number): Wait {
    return this.queues[rank].peek() as Wait;
  }

  private run(rank: number): boolean {
    const queue = this.queues[rank];
    const before = queue.length;
    for (let step; (step = queue.peek()) !== undefined; queue.shift()) {
      const now = this.now[rank];
      const time = now.time + 1;
      if (step === 'acquire') this.now[rank] = { ...now, time, acquired: time };
      else if (typeof step === 'function') step((this.now[rank] = { ...now, time }));
      else if (this.isOver(step)) this.pass(rank, step);
      else break;
    }
    return queue.length < before;
  }

  private isOver({ operation, blocking }: Wait): boolean {
    if (operation.kind === 'collective') {
      const { entry, meeting } = operation;
      return (
        entry.particulars.sources?.every((rank) => meeting.moments.has(rank)) ?? meeting.moments.size === entry.size
      );
    }
    if (operation.partner?.moment !== undefined) return true;
    if (operation.kind === 'recv') return false;
    return operation.entry.mode !== 'synchronous' && !(operation.entry.mode === 'standard' && blocking);
  }

  /** The ranks that a wait is known to depend on. */
  private awaited({ operation }: Wait): readonly number[] {
    if (operation.kind !== 'collective') return operation.partner ? [operation.partner.entry.at.rank] : [];
    const { members, moments } = operation.meeting;
    return (operation.entry.particulars.sources ?? members).filter((rank) => !moments.has(rank));
  }

  private pass(rank: number, { operation }: Wait): void {
    const learnt = this.learntFrom(operation);
    if (learnt.length > 0) this.now[rank] = { ...this.now[rank], known: join([this.now[rank], ...learnt]) };
    if (operation.kind === 'recv' && operation.partner?.moment) this.listener.delivered(operation.partner, operation);
  }

  private learntFrom(operation: Operation): Moment[] {
    if (operation.kind !== 'collective') {
      const tells = operation.kind === 'recv' || operation.entry.mode === 'synchronous';
      return tells && operation.partner?.moment ? [operation.partner.moment] : [];
    }
    const { entry, meeting } = operation;
    if (entry.particulars.sources) return entry.particulars.sources.flatMap((rank) => meeting.moments.get(rank) ?? []);
    if (meeting.joined) return [meeting.joined];
    const moments = [...meeting.moments.values()];
    if (moments.length === entry.size) meeting.joined = { ...moments[0], known: join(moments) };
    return moments;
  }
}
