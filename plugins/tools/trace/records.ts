// What a rank writes while it runs: records of eight doubles, and a list of the names that they refer to by index.

/** The version of the parts. Only the tsmpi that wrote them needs to read them. */
export const PARTS_VERSION = 1;

export const RECORD_WORDS = 8;
export const RECORD_BYTES = 8 * RECORD_WORDS;
/** The newest records lie in a ring of this many, after one whose first word counts all records. */
export const RING_RECORDS = 2048;
export const RING_BYTES = (RING_RECORDS + 1) * RECORD_BYTES;

/** Stands for a peer or a tag that a call does not have. */
export const ABSENT = -(2 ** 40);

/** A record holds its kind, its time in microseconds, and then the fields given here. Peers are world ranks. */
export const enum Kind {
  /** Name, source line (negated if it is inferred), target's name, peer, tag, category's name. */
  Enter = 1,
  /** The error's name or 0, the number of like calls that were folded into this one. */
  Exit,
  /** The source line that the call turned out to have. */
  Source,
  /** The call is collective: its team's name, its number among the team's calls, the team's size. */
  Join,
  /** The name of a protocol step. */
  Step,
  /** The name of an algorithm. */
  Algorithm,
  /** Peer, context, tag, bytes, 1 if it belongs to a collective. */
  Send,
  /** As for `Send`. */
  Match,
  /** A send has completed: its peer. */
  Sent,
  /** Name, peer, bytes, offset, 1 if the data comes from the peer. */
  Access,
  /** Path, 1 for a write, offset, bytes, method's name. */
  File,
}

/** At the time `at` of a rank's clock, rank 0's clock read `offset` more. */
export interface ClockSample {
  at: number;
  offset: number;
}

/** What ended a job, and `Date.now()` at that moment. */
export interface Failure {
  text: string;
  date: number;
}

/** What a rank notes about itself, among its names. */
export interface RankFacts {
  version: number;
  size: number;
  node: number;
  host: string;
  program: string;
  /** `Date.now()` at the time of `first`. */
  date: number;
  first: ClockSample;
  last?: ClockSample;
  /** Why the rank stopped recording early. */
  gaveUp?: string;
  failure?: Failure;
}
