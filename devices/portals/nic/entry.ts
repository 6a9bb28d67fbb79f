import type { Listed, MatchList } from './match-list.js';
import type { Incoming } from './messages.js';
import { Kind, kindOf, NO_BYTES, type Bytes } from './wire.js';

/** The threshold of an entry that never runs out. */
export const UNLIMITED = -1;

/** The options of a memory descriptor. */
export interface Rules {
  readonly put: boolean;
  readonly get: boolean;
  /** Whether it acknowledges a put that asks for that. */
  readonly ack: boolean;
  /** Whether it cuts a message that is too long, or leaves it to a later entry. */
  readonly truncate: boolean;
  /** Whether messages follow each other in it, or go where the initiator says. */
  readonly localOffset: boolean;
  /** Each message begins at a multiple of this, if the offset is local. */
  readonly alignment: number;
  /** The longest message that it takes. */
  maxSize: number;
  /** It becomes inactive once its local offset is past this. */
  readonly highWater: number;
  /** Whether it leaves its list on becoming inactive. */
  readonly unlink: boolean;
}

/** Rules that differ from the usual ones only as given. */
export function rulesOf(given: Partial<Rules>): Rules {
  const { put = true, get = false, ack = true, truncate = true, localOffset = true, alignment = 1 } = given;
  const { maxSize = Infinity, highWater = Infinity, unlink = true } = given;
  return { put, get, ack, truncate, localOffset, alignment, maxSize, highWater, unlink };
}

/** Gives entries their rules, and takes their events. */
export interface Owner {
  readonly rules: Rules;
  /** Asked before the entry is used. False if someone else has used it, which unlinks it. */
  claim?(entry: Entry): boolean;
  /** The header has come. This may change where the data goes. */
  begin?(entry: Entry, message: Incoming): void;
  /** The data has landed or, for a get, left. */
  end(entry: Entry, message: Incoming): void;
}

/** A match entry with its memory descriptor. */
export class Entry implements Listed<Entry> {
  previous: Entry | undefined = undefined;
  next: Entry | undefined = undefined;
  order = -1;
  list: MatchList<Entry> | undefined = undefined;
  data: Bytes = NO_BYTES;
  /** The size of the memory, which an owner may allocate as late as `begin`. */
  room = 0;
  offset = 0;
  /** How many more operations it takes. */
  threshold = 1;
  /** Its place on the bypass board, or -1. */
  slot = -1;

  constructor(
    readonly source: number,
    readonly high: number,
    readonly low: number,
    readonly ignoreHigh: number,
    readonly ignoreLow: number,
    readonly owner: Owner,
    /** Whatever the owner keeps with it. */
    readonly note: unknown,
  ) {}

  over(data: Bytes): this {
    this.data = data;
    this.room = data.bytes;
    return this;
  }

  linkTo(list: MatchList<Entry>): this {
    this.list = list;
    list.add(this);
    return this;
  }

  /** False if it was not linked. */
  unlink(): boolean {
    return this.list !== undefined && this.list.remove(this);
  }

  /** Gives a message its place, and counts it. */
  take(message: Incoming): void {
    const { rules } = this.owner;
    const at = Math.min(rules.localOffset ? this.offset : message.offset, this.room);
    message.entry = this;
    message.data = this.data;
    message.at = at;
    message.accepted = Math.min(message.length, this.room - at);
    if (rules.localOffset && message.accepted > 0) {
      this.offset = at + Math.ceil(message.accepted / rules.alignment) * rules.alignment;
    }
    if (this.threshold > 0) this.threshold--;
    if (this.offset > rules.highWater) this.threshold = 0;
    if (this.threshold === 0 && rules.unlink) this.unlink();
  }
}

/** Whether the descriptor of an entry takes a message whose bits have matched. */
export function admits(entry: Entry, message: Incoming): boolean {
  const { rules } = entry.owner;
  const kind = kindOf(message.route);
  if (entry.threshold === 0 || message.length > rules.maxSize) return false;
  if (kind === Kind.Get ? !rules.get : !rules.put || (kind === Kind.FetchAtomic && !rules.get)) return false;
  return rules.truncate || (rules.localOffset ? entry.offset : message.offset) + message.length <= entry.room;
}
