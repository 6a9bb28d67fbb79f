import { ANY_SOURCE } from '../../../core/index.js';

/** An initiator and 64 match bits, with the bits to ignore. Halves keep BigInt off the path of a message. */
export interface Pattern {
  readonly source: number;
  readonly high: number;
  readonly low: number;
  readonly ignoreHigh: number;
  readonly ignoreLow: number;
}

/** What a list keeps in its items, so that adding one allocates nothing. An item is added only once. */
export interface Listed<T> extends Pattern {
  previous: T | undefined;
  next: T | undefined;
  /** Its place in the list, or -1 while it is in none. */
  order: number;
}

/** Whether one message could fit both. */
export function overlap(a: Pattern, b: Pattern): boolean {
  return (
    ((a.low ^ b.low) & ~(a.ignoreLow | b.ignoreLow)) === 0 &&
    ((a.high ^ b.high) & ~(a.ignoreHigh | b.ignoreHigh)) === 0 &&
    (a.source === b.source || a.source === ANY_SOURCE || b.source === ANY_SOURCE)
  );
}

/** A search walks this many items before it turns to the indexes. */
const LONGEST_WALK = 8;

type Test<T, Q> = (item: T, query: Q) => boolean;

/** Hashes items by the bits that one mask does not ignore. An item that has left its list is skipped, not removed. */
class MaskIndex<T extends Listed<T>> {
  private readonly buckets = new Map<number, { readonly items: T[]; first: number }>();

  constructor(private readonly mask: Pattern) {}

  serves({ source, ignoreHigh, ignoreLow }: Pattern): boolean {
    const { mask } = this;
    const sameSource = (source === ANY_SOURCE) === (mask.source === ANY_SOURCE);
    return sameSource && ignoreHigh === mask.ignoreHigh && ignoreLow === mask.ignoreLow;
  }

  add(item: T): void {
    const key = this.keyOf(item);
    const bucket = this.buckets.get(key);
    if (bucket === undefined) this.buckets.set(key, { items: [item], first: 0 });
    else bucket.items.push(item);
  }

  find<Q extends Pattern>(query: Q, test: Test<T, Q>): T | undefined {
    const bucket = this.buckets.get(this.keyOf(query));
    if (bucket === undefined) return undefined;
    const { items } = bucket;
    while (bucket.first < items.length && items[bucket.first].order < 0) bucket.first++;
    for (let i = bucket.first; i < items.length; i++) {
      if (items[i].order >= 0 && overlap(items[i], query) && test(items[i], query)) return items[i];
    }
    return undefined;
  }

  private keyOf({ source, high, low }: Pattern): number {
    const { mask } = this;
    const sender = mask.source === ANY_SOURCE ? 0 : source;
    return (low & ~mask.ignoreLow) ^ Math.imul(high & ~mask.ignoreHigh, 0x9e3779b1) ^ Math.imul(sender, 0x85ebca6b);
  }
}

/**
 * Match entries or message headers in order, searched for the earliest that fits.
 *
 * Most searches end near the front. One that does not builds a hash index for each mask of ignore bits in use, of
 * which MPI has four, so a search takes amortised constant time however long the list is.
 */
export class MatchList<T extends Listed<T>> {
  first: T | undefined = undefined;
  last: T | undefined = undefined;
  length = 0;
  private nextOrder = 0;
  private indexes: MaskIndex<T>[] | undefined = undefined;
  private removedSinceIndexed = 0;

  /** `masked` says whether the items have the ignore bits, or the queries do. */
  constructor(private readonly masked: boolean) {}

  add(item: T): void {
    const { last } = this;
    item.previous = last;
    item.order = this.nextOrder++;
    if (last === undefined) this.first = item;
    else last.next = item;
    this.last = item;
    this.length++;
    if (this.indexes !== undefined) this.file(item, this.indexes);
  }

  /** False if the item had left already. */
  remove(item: T): boolean {
    if (item.order < 0) return false;
    const { previous, next } = item;
    if (previous === undefined) this.first = next;
    else previous.next = next;
    if (next === undefined) this.last = previous;
    else next.previous = previous;
    item.previous = item.next = undefined;
    item.order = -1;
    if (--this.length === 0) this.nextOrder = 0;
    if (this.indexes !== undefined && ++this.removedSinceIndexed > this.length) this.indexes = undefined;
    return true;
  }

  /** The earliest item that fits the query and passes the test. */
  find<Q extends Pattern>(query: Q, test: Test<T, Q>): T | undefined {
    let item = this.first;
    for (let walked = 0; item !== undefined; item = item.next) {
      if (overlap(item, query) && test(item, query)) return item;
      if (++walked === LONGEST_WALK) return this.findIndexed(query, test);
    }
    return undefined;
  }

  private findIndexed<Q extends Pattern>(query: Q, test: Test<T, Q>): T | undefined {
    const indexes = this.indexes ?? this.buildIndexes();
    if (!this.masked) return this.indexFor(query, indexes).find(query, test);
    let earliest: T | undefined;
    for (const index of indexes) {
      const found = index.find(query, test);
      if (found !== undefined && (earliest === undefined || found.order < earliest.order)) earliest = found;
    }
    return earliest;
  }

  private buildIndexes(): MaskIndex<T>[] {
    const indexes: MaskIndex<T>[] = [];
    if (this.masked) for (let item = this.first; item !== undefined; item = item.next) this.file(item, indexes);
    this.removedSinceIndexed = 0;
    return (this.indexes = indexes);
  }

  private file(item: T, indexes: MaskIndex<T>[]): void {
    if (this.masked) this.indexFor(item, indexes).add(item);
    else for (const index of indexes) index.add(item);
  }

  private indexFor(mask: Pattern, indexes: MaskIndex<T>[]): MaskIndex<T> {
    for (const index of indexes) if (index.serves(mask)) return index;
    const index = new MaskIndex<T>(mask);
    if (!this.masked) for (let item = this.first; item !== undefined; item = item.next) index.add(item);
    indexes.push(index);
    return index;
  }
}
