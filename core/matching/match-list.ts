import { ANY_SOURCE, ANY_TAG } from '../constants.js';
import { Fifo } from '../fifo.js';

/** What is matched: a message, or a receive, whose fields may be wildcards. */
interface Keyed {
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
  private readonly recent = new Fifo<T>();
  private readonly buckets = new Map<number, Node<Filed<T>>>();
  private readonly filed = new Map<T, Filed<T>>();
  private filedCount = 0;
  private nextOrder = 0;

  /** `patterns` says whether the entries are receives, searched by a message, or the other way round. */
  constructor(private readonly patterns: boolean) {}

  get empty(): boolean {
    return this.filedCount === 0 && this.recent.length === 0;
  }

  add(entry: T): void {
    this.recent.push(entry);
  }

  /** All entries, the earliest first. */
  *entries(): Generator<T> {
    yield* this.filed.keys();
    for (let place = 0; place < this.recent.length; place++) yield this.recent.at(place);
  }

  /** Finds the earliest match, and with `take` removes it. */
  find(peer: number, tag: number, take: boolean): T | undefined {
    if (this.filedCount === 0) {
      const first = this.recent.peek();
      if (first === undefined) return undefined;
      if (take && first.peer === peer && first.tag === tag) return this.recent.shift();
    }
    return this.search(peer, tag, take);
  }

  /** Removes one entry. False if it was not there. */
  remove(entry: T): boolean {
    const { recent } = this;
    const last = recent.length - 1;
    if (last >= 0 && recent.at(last) === entry) return recent.takeAt(last) === entry;
    this.file(recent.length);
    const filed = this.filed.get(entry);
    if (filed !== undefined) this.unfile(filed);
    return filed !== undefined;
  }

  private search(peer: number, tag: number, take: boolean): T | undefined {
    const old = this.filedCount > 0 ? this.findFiled(peer, tag) : undefined;
    if (old !== undefined) {
      if (take) this.unfile(old);
      return old.entry;
    }
    const { recent } = this;
    let place = 0;
    for (; place < recent.length; place++) {
      const entry = recent.at(place);
      if (fits(entry.peer, peer, ANY_SOURCE) && fits(entry.tag, tag, ANY_TAG)) break;
    }
    if (place > LONGEST_WALK) {
      this.file(place);
      place = 0;
    }
    if (place === recent.length) return undefined;
    return take ? recent.takeAt(place) : recent.at(place);
  }

  private findFiled(peer: number, tag: number): Filed<T> | undefined {
    let earliest: Filed<T> | undefined;
    for (const key of this.patterns ? keysOf(peer, tag) : [keyOf(peer, tag)]) {
      const first = this.buckets.get(key)?.next.value;
      if (first !== undefined && (earliest === undefined || first.order < earliest.order)) earliest = first;
    }
    return earliest;
  }

  /** Moves the first entries of the list to the index. */
  private file(entries: number): void {
    for (let left = entries; left > 0; left--) {
      const entry = this.recent.shift()!;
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
