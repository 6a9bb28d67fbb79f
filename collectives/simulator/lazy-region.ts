// Thousands of ranks cannot each have their megabytes. So a simulated buffer has a length but no bytes, until real ones
// are put into it or something looks inside. Counts that an algorithm sends in order to steer itself still arrive.
import { Datatype, Region } from '../../core/index.js';

/** The rank whose memory a buffer is. */
export interface Owner {
  /** Gives the bytes of a buffer that has to have them. */
  allocate(bytes: number): Uint8Array;
  copied(bytes: number): void;
  fault(problem: string, remedy: string): never;
}

interface Store {
  readonly owner: Owner;
  readonly bytes: number;
  real: Uint8Array | undefined;
}

class LazyRegion {
  constructor(
    readonly store: Store,
    readonly start: number,
    readonly bytes: number,
  ) {}

  get data(): Uint8Array {
    const { store } = this;
    return (store.real ??= store.owner.allocate(store.bytes));
  }

  get origin(): number {
    return 0;
  }

  get type(): Datatype {
    return Datatype.BYTE;
  }

  get count(): number {
    return this.store.bytes;
  }

  get dense(): boolean {
    return true;
  }

  slice(from: number, bytes: number): LazyRegion {
    if (!(from >= 0 && bytes >= 0 && from + bytes <= this.bytes) || from % 1 !== 0 || bytes % 1 !== 0) {
      const problem = `takes ${bytes} bytes from position ${from} of a buffer of ${this.bytes}`;
      this.store.owner.fault(problem, 'Keep slices to whole bytes within the buffer.');
    }
    return new LazyRegion(this.store, this.start + from, bytes);
  }

  coincides(other: Region | LazyRegion): boolean {
    return other instanceof LazyRegion && this.store === other.store && this.start === other.start;
  }

  copyFrom(source: Region): void {
    if (this.coincides(source)) return;
    this.store.owner.copied(Math.min(this.bytes, source.bytes));
    moveBytes(this as unknown as Region, source);
  }

  snapshot(): Region {
    const copy = lazyRegion(this.store.owner, this.bytes);
    copy.copyFrom(this as unknown as Region);
    return copy;
  }
}

// Region's constructor is private. Its other methods work through the accessors above.
Object.setPrototypeOf(LazyRegion.prototype, Region.prototype);

/** A buffer, which has its bytes from the start if `real`. */
export function lazyRegion(owner: Owner, bytes: number, real = false): Region {
  const store = { owner, bytes, real: real ? owner.allocate(bytes) : undefined };
  return new LazyRegion(store, 0, bytes) as unknown as Region;
}

function hasBytes(region: Region): boolean {
  return region.bytes > 0 && !(region instanceof LazyRegion && region.store.real === undefined);
}

/** Copies whatever real bytes `source` has, at no simulated cost. */
export function moveBytes(target: Region, source: Region): void {
  if (hasBytes(source)) Region.prototype.copyFrom.call(target, source);
}
