// What the command hands to the page. Times are microseconds.
import type { CallArguments, Category, TraceHeader } from '../../plugins/tools/trace/format.js';

/** The columns of a call on the timeline. A row with a `Count` above 1 stands for several calls. */
export const enum Call {
  Start,
  End,
  /** An index into `kinds`. */
  Kind,
  Count,
  /** The time inside the calls. */
  Busy,
  /** NaN if there is none, and `ANY` for a wildcard; the tag likewise. */
  Peer,
  Tag,
  Bytes,
  WaitedFor,
  Waited,
  Columns,
}

export const enum Arrow {
  From,
  Sent,
  To,
  Matched,
  Columns,
}

export const ANY = -1;

/** What many calls have in common. */
export interface CallKind extends Omit<CallArguments, 'peer' | 'tag'> {
  name: string;
  category: Category;
}

export interface Total {
  name: string;
  /** For a source line, the call. */
  detail: string;
  category: Category;
  calls: number;
  time: number;
  longest: number;
  waited: number;
  bytes: number;
}

/** A cell of a matrix of ranks: its row, its column, an amount, and how many things add up to that. */
export type Cell = [from: number, to: number, amount: number, count: number];

export const TRAFFIC_KINDS = ['point-to-point', 'collective', 'one-sided'] as const;
export type TrafficKind = (typeof TRAFFIC_KINDS)[number];

export interface FileUse {
  path: string;
  /** Just past the highest byte that was touched. */
  extent: number;
  /** How many bytes of the file a bin covers. */
  binBytes: number;
  /** The bytes that a rank moved in each bin. */
  rows: { rank: number; operation: 'read' | 'write'; accesses: number; bins: number[] }[];
}

export interface RankOrder {
  ranksPerNode: number;
  /** The ranks, in the order in which they fill the nodes. */
  order: number[];
  /** The bytes between different ranks, and those of them that leave a node: in blocks, and in this order. */
  total: number;
  before: number;
  after: number;
}

export interface StuckCall extends CallArguments {
  rank: number;
  name: string;
  time: number;
}

export interface ReportData extends TraceHeader {
  duration: number;
  /** For each rank, its time in calls. */
  busy: number[];
  kinds: CallKind[];
  byCall: Total[];
  bySource: Total[];
  traffic: Record<TrafficKind, Cell[]>;
  waits: Cell[];
  stuck: StuckCall[];
  files: FileUse[];
  rankOrder?: RankOrder;
}
