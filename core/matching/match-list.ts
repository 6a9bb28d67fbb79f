import { ANY_SOURCE, ANY_TAG } from '../constants.js';

/** What is matched: a message, or a receive, whose fields may be wildcards. */
export interface Keyed {
  readonly peer: number;
  readonly tag: number;
}

/** A search that skips more entries than this moves them to the index. */
const LONGEST_WALK = 8;

class Node<T> {
  previous: Node<T> = this;
  next: Node<T> = this;

  constructor(readonly value: T) {}

  append(node: Node<T>): void {
    node.previous = this.previous;
    node.next = this;
    this.previous.next = node;
    this.previous = node;
  }

  unlink(): void {
    this.previous.next = this.next;
    this.next.previous = this.previous;
  }
}

interface Filed<T> {
  readonly entry: T;
  readonly order: number;
  readonly places: [key: number, node: Node<Filed<T>>][];
}

function keyOf(peer: number, tag: number): number {
  return (peer === ANY_SOURCE ? 0 : peer + 1) * 2 ** 32 + (tag === ANY_TAG ? 0 : tag + 1);
}

/** The four patterns that a message fits. */
function keysOf(peer: number, tag: number): number[] {
  return [keyOf(peer, tag), keyOf(peer, ANY_TAG), keyOf(ANY_SOURCE, tag), keyOf(ANY_SOURCE, ANY_TAG)];
}

function fits(a: number, b: number, wildcard: number): boolean {
  return a === b || a === wildcard || b === wildcard;
}

/**
 * Receives or messages in arrival order, searched for the earliest that matches, in amortised constant time.
 *
 * Programs mostly match near the front, where walking a list beats hashing. So entries start in a list, and move to
 * a hash index only once a search has had to skip them. Everything in the index is older than everything in the list.
 */
export class MatchList<T extends Keyed> {
  private readonly recent = new Node<T>(undefined as never);
  private readonly buckets = new Map<number, Node<Filed<T>>>();
  private readonly filed = new Map<T, Filed<T>>();
  private filedCount = 0;
  private nextOrder = 0;

  /** `patterns` says whether the entries are receives, searched by a message, or the other way round. */
  constructor(private readonly patterns: boolean) {}

  get empty(): boolean {
    return this.filedCount === 0 && this.recent.next === this.recent;
  }

  add(entry: T): void {
    this.recent.append(new Node(entry));
  }

  /** All entries, the earliest first. */
  *entries(): Generator<T> {
    yield* this.filed.keys();
    for (let node = this.recent.next; node !== this.recent; node = node.next) yield node.value;
  }

  /** Finds the earliest match, and with `take` removes it. */
  find(peer: number, tag: number, take: boolean): T | undefined {
    if (this.filedCount > 0) {
      const old = this.findFiled(peer, tag);
      if (old !== undefined) {
        if (take) this.unfile(old);
        return old.entry;
      }
    }
    const { recent } = this;
    let node = recent.next;
    let skipped = 0;
    for (; node !== recent; node = node.next, skipped++) {
      if (fits(node.value.peer, peer, ANY_SOURCE) && fits(node.value.tag, tag, ANY_TAG)) break;
    }
    if (skipped > LONGEST_WALK) this.fileUpTo(node);
    if (node === recent) return undefined;
    if (take) node.unlink();
    return node.value;
  }

  /** Removes one entry. False if it was not there. */
  remove(entry: T): boolean {
    const { recent } = this;
    if (recent.previous !== recent && recent.previous.value === entry) {
      recent.previous.unlink();
      return true;
    }
    this.fileUpTo(recent);
    const filed = this.filed.get(entry);
    if (filed !== undefined) this.unfile(filed);
    return filed !== undefined;
  }

  private findFiled(peer: number, tag: number): Filed<T> | undefined {
    let earliest: Filed<T> | undefined;
    for (const key of this.patterns ? keysOf(peer, tag) : [keyOf(peer, tag)]) {
      const first = this.buckets.get(key)?.next.value;
      if (first !== undefined && (earliest === undefined || first.order < earliest.order)) earliest = first;
    }
    return earliest;
  }

  private fileUpTo(end: Node<T>): void {
    for (let node = this.recent.next; node !== end; node = this.recent.next) {
      node.unlink();
      const entry = node.value;
      const filed: Filed<T> = { entry, order: this.nextOrder++, places: [] };
      for (const key of this.patterns ? [keyOf(entry.peer, entry.tag)] : keysOf(entry.peer, entry.tag)) {
        let bucket = this.buckets.get(key);
        if (bucket === undefined) this.buckets.set(key, (bucket = new Node<Filed<T>>(undefined as never)));
        const place = new Node(filed);
        bucket.append(place);
        filed.places.push([key, place]);
      }
      this.filed.set(entry, filed);
      this.filedCount++;
    }
  }

  private unfile(filed: Filed<T>): void {
    for (const [key, place] of filed.places) {
      place.unlink();
      if (place.next === place.previous) this.buckets.delete(key);
    }
    this.filed.delete(filed.entry);
    this.filedCount--;
  }
}
