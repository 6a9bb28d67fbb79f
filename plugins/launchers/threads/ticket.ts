// What the thread that starts a job hands to each rank, and the few words of memory that they all share.
import type { Job, LaunchChoices } from '../../../core/index.js';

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
  /** The kernel's number for the rank's thread, once that has begun. */
  Thread = 34,
  /** In rank 0's record, the first word of the job's secret. */
  Secret = 40,
}

export const SECRET_WORDS = 8;

/** The life of a rank, as the starting thread sees it. */
export const enum Phase {
  Started,
  Joined,
  Left,
}

const RECORD_WORDS = 64;

/** How a job is spread over processes. */
export interface Spread {
  /** A number for each rank. Ranks with the same number share memory. */
  readonly groupOf: readonly number[];
  /** Whether each rank is a process. Otherwise each group is one. */
  readonly ownProcess: boolean;
  readonly secret: Uint8Array;
}

/** Admits one thread to one job. It survives structured cloning. */
export interface Ticket {
  readonly jobId: string;
  readonly rank: number;
  readonly size: number;
  /** The node of each rank. */
  readonly nodeOf: readonly number[];
  /** Absent if all ranks are threads of the process that started them. */
  readonly spread?: Spread;
  readonly choices: LaunchChoices;
  /** A record for each rank; see `wordOf`. Each process has its own. */
  readonly records: Int32Array;
}

/** What a rank's thread knows before the program loads. */
export interface Seat {
  readonly ticket: Ticket;
  /** Ends the whole job with this exit code. */
  abort(code: number, reason: string): never;
  /** In a job that is spread: gives every rank the text of each, by way of the launcher. */
  exchange?(text: string): Promise<string[]>;
  /** Asks the thread that started this one. */
  readonly watchOver?: Job['watchOver'];
}

/** Issues the tickets of a new job, in rank order. */
export function issueTickets(nodeOf: readonly number[], choices: LaunchChoices, spread?: Spread): Ticket[] {
  const size = nodeOf.length;
  const records = new Int32Array(new SharedArrayBuffer(size * RECORD_WORDS * 4));
  // Unique, but no secret. Loading node:crypto would slow the start of every rank.
  const jobId = `${process.pid}-${process.hrtime.bigint()}-${Math.random().toString(36).slice(2)}`;
  return Array.from({ length: size }, (_, rank) => ({ jobId, rank, size, nodeOf, spread, choices, records }));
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
