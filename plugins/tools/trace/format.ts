// The trace file: Chrome's trace events, one a line. docs/tracing.md describes it.

export const TRACE_VERSION = 1;

/** The name of the metadata event that opens every trace. */
export const HEADER_NAME = 'tsmpi';

/** The `cat` of a call. */
export const CATEGORIES = ['point-to-point', 'wait', 'collective', 'one-sided', 'file', 'other'] as const;
export type Category = (typeof CATEGORIES)[number];

/** The `args` of the first event. */
export interface TraceHeader {
  version: number;
  program: string;
  /** When the job started, as an ISO date. */
  started: string;
  /** Each rank's node. */
  nodes: number[];
  /** How the job failed, if it did. */
  failure?: string;
  /** What the trace lacks. */
  warnings: string[];
}

/** The `args` of a call. Times are microseconds, and peers are world ranks. */
export interface CallArguments {
  source?: string;
  sourceInferred?: true;
  on?: string;
  peer?: number | 'any';
  tag?: number | 'any';
  sent?: number;
  received?: number;
  protocol?: string;
  algorithm?: string;
  waitedFor?: number;
  waited?: number;
  repeats?: number;
  error?: string;
  unfinished?: true;
}

/** Viewers take thread 0 for the kernel's idle task. */
export const threadOf = (rank: number): number => rank + 1;
export const rankOf = (thread: number): number => thread - 1;
