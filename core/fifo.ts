/**
 * A first-in, first-out queue whose operations take constant time at any length, unlike `Array.shift`.
 * @group Plugins
 */
export class Fifo<T> {
  private items: (T | undefined)[] = [undefined, undefined, undefined, undefined];
  private head = 0;
  private count = 0;

  /** How many items wait. */
  get length(): number {
    return this.count;
  }

  /** Adds an item at the back. */
  push(item: T): void {
    if (this.count === this.items.length) this.grow();
    this.items[(this.head + this.count++) & (this.items.length - 1)] = item;
  }

  /** The item at the front, left in place. */
  peek(): T | undefined {
    return this.items[this.head];
  }

  /** Removes and returns the item at the front. */
  shift(): T | undefined {
    if (this.count === 0) return undefined;
    const item = this.items[this.head];
    this.items[this.head] = undefined;
    this.head = (this.head + 1) & (this.items.length - 1);
    this.count--;
    return item;
  }

  /**
   * The item that has `place` others before it, which must exist.
   * @internal
   */
  at(place: number): T {
    return this.items[this.indexOf(place)]!;
  }

  /**
   * Removes the item at a place, in time that grows with its distance from the nearer end.
   * @internal
   */
  takeAt(place: number): T {
    const { items } = this;
    const item = this.at(place);
    if (2 * place < this.count) {
      for (; place > 0; place--) items[this.indexOf(place)] = this.at(place - 1);
      this.shift();
    } else {
      for (this.count--; place < this.count; place++) items[this.indexOf(place)] = this.at(place + 1);
      items[this.indexOf(place)] = undefined;
    }
    return item;
  }

  /** Takes an item out of the queue, in linear time. False if it was not there. */
  remove(item: T): boolean {
    let place = 0;
    while (place < this.count && this.at(place) !== item) place++;
    if (place === this.count) return false;
    this.takeAt(place);
    return true;
  }

  private indexOf(place: number): number {
    return (this.head + place) & (this.items.length - 1);
  }

  private grow(): void {
    const { items, head } = this;
    this.items = items.slice(head).concat(items.slice(0, head), new Array<undefined>(items.length).fill(undefined));
    this.head = 0;
  }
}
