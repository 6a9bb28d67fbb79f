// What the thread that starts a job hands to each rank, and the few words of memory that they all share.
import type { LaunchChoices } from '../../../core/index.js';

/** The most ranks that one process holds. Each is a V8 isolate, and the rings between them grow as the square. */
export const MAX_THREAD_RANKS = 256;

/** The words in a rank's record. */
export const enum Word {
  /** The rank sleeps on this one. It has a cache line to itself, because every sender reads it. */
  Doorbell = 0,
  /** How far the rank has come: a `Phase`. */
  Phase = 32,
  /** Counts what has been posted to the rank's mailbox. */
  Mail = 33,
}

/** The life of a rank, as the starting thread sees it. */
export const enum Phase {
  Started,
  Joined,
  Left,
}

const RECORD_WORDS = 64;

/** Admits one thread to one job. It survives structured cloning. */
export interface Ticket {
  readonly jobId: string;
  readonly rank: number;
  readonly size: number;
  /** How many nodes the ranks are dealt out to, in blocks. */
  readonly nodes: number;
  readonly choices: LaunchChoices;
  /** A record for each rank; see `wordOf`. */
  readonly records: Int32Array;
}

/** What a rank's thread knows before the program loads. */
export interface Seat {
  readonly ticket: Ticket;
  /** Ends the whole job with this exit code. */
  abort(code: number, reason: string): never;
}

/** Issues the tickets of a new job, in rank order. */
export function issueTickets(size: number, nodes: number, choices: LaunchChoices): Ticket[] {
  const records = new Int32Array(new SharedArrayBuffer(size * RECORD_WORDS * 4));
  // Unique, but no secret. Loading node:crypto would slow the start of every rank.
  const jobId = `${process.pid}-${process.hrtime.bigint()}-${Math.random().toString(36).slice(2)}`;
  return Array.from({ length: size }, (_, rank) => ({ jobId, rank, size, nodes, choices, records }));
}

/** The index in `Ticket.records` of one word of one rank. */
export function wordOf(rank: number, word: Word): number {
  return rank * RECORD_WORDS + word;
}

// A registered symbol, because the program may load another copy of the library than the one that started it.
const SEAT = Symbol.for('tsmpi.seat');
type Holder = { [SEAT]?: Seat };

/** Makes this thread a rank. */
export function takeSeat(seat: Seat): void {
  (globalThis as Holder)[SEAT] = seat;
}

/** The seat of this thread, if it was started as a rank. */
export function currentSeat(): Seat | undefined {
  return (globalThis as Holder)[SEAT];
}
