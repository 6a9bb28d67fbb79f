/** Something that at times has work left over. */
export interface Watched {
  /** Whether it is on the list. Only the list changes this. */
  listed: boolean;
  readonly waiting: boolean;
  /** Does what can be done now, and says whether there was anything. */
  flush(): boolean;
}

/** The peers with work left over, so that a poll visits no others. */
export class WatchList {
  private readonly items: Watched[] = [];

  watch(item: Watched): void {
    if (item.listed || !item.waiting) return;
    item.listed = true;
    this.items.push(item);
  }

  flush(): boolean {
    const { items } = this;
    let worked = false;
    for (let i = items.length - 1; i >= 0; i--) {
      const item = items[i];
      if (item.flush()) worked = true;
      if (item.waiting) continue;
      item.listed = false;
      items[i] = items[items.length - 1];
      items.pop();
    }
    return worked;
  }
}
