// A message at each of its two ends. Neither class has subclasses, which keeps making one cheap.
import type { Entry } from './entry.js';
import type { Listed } from './match-list.js';
import { NO_BYTES, Outcome, type Bytes } from './wire.js';

/** Hears what becomes of an outgoing message. */
export interface Initiator {
  /** The data has left, and its memory may be reused. */
  sent?(): void;
  /** The acknowledgement has come, or the whole reply, and the target moved `bytes`. */
  answered?(outcome: Outcome, bytes: number): void;
}

/** A message on its way out. */
export class Outgoing {
  /** Where it begins in `data`. */
  from = 0;
  /** Where it goes at the target. */
  offset = 0;
  headerHigh = 0;
  headerLow = 0;
  /** Not 0 if it awaits an answer, or is one. */
  handle = 0;
  /** Where a reply goes. */
  into: Bytes = NO_BYTES;
  /** How much data has left, or -1 if not even the header has. */
  written = -1;

  constructor(
    readonly peer: number,
    readonly route: number,
    readonly high: number,
    readonly low: number,
    public data: Bytes,
    readonly length: number,
    public initiator: Initiator | undefined,
  ) {}
}

/** A message that is arriving. In a list of unexpected headers it outlives its arrival. */
export class Incoming implements Listed<Incoming> {
  previous: Incoming | undefined = undefined;
  next: Incoming | undefined = undefined;
  order = -1;
  readonly ignoreHigh = 0;
  readonly ignoreLow = 0;
  /** The offset that the initiator asked for. */
  offset = 0;
  headerHigh = 0;
  headerLow = 0;
  outcome: Outcome = Outcome.Dropped;
  entry: Entry | undefined = undefined;
  /** `accepted` bytes go to position `at` of `data`. The owner of the entry may move them while they arrive. */
  data: Bytes = NO_BYTES;
  at = 0;
  accepted = 0;
  /** How much of `length` has arrived. */
  landed = 0;
  /** Whatever the owner of the entry keeps with it. */
  note: unknown = undefined;

  constructor(
    readonly source: number,
    readonly route: number,
    readonly high: number,
    readonly low: number,
    readonly handle: number,
    public length: number,
  ) {}
}
