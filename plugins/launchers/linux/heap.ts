// Memory that other processes can map. Each rank has one memory file, which only grows, and whose unused parts are
// holes. It is mapped in slabs, so that many small blocks cost neither a descriptor nor a mapping each.
//
// A block counts its holders in all processes, and a slab counts its blocks. Whoever takes a count to zero punches the
// hole. Offsets are never used twice, so a new block is zeroed, and an old offset can never mean other data.
import { ftruncateSync } from 'node:fs';
import { native } from '../../../core/index.js';
import { libc, mapFile, PAGE_BYTES, punchHole } from './libc.js';

const SLAB_BYTES = 4 * 2 ** 20;
/** A cache line in front of each slab and each block, for its count. */
const HEADER_BYTES = 64;
/** Node 20 cannot view more. */
const LARGEST_BLOCK = 2 ** 32;

const roundUp = (bytes: number, unit: number): number => Math.ceil(bytes / unit) * unit;

/** Where a block lies. `slab` is an offset in the file of the rank `owner`, and `at` one in the slab. */
export interface Location {
  readonly owner: number;
  readonly slab: number;
  readonly slabBytes: number;
  readonly at: number;
  readonly bytes: number;
}

/** One process's mapping of a slab. */
interface Mapping {
  readonly key: string;
  readonly file: number;
  readonly offset: number;
  readonly bytes: number;
  readonly address: bigint;
  /** The counts of the slab and its blocks. */
  readonly counts: Int32Array;
  users: number;
}

interface Holding {
  readonly location: Location;
  readonly mapping: Mapping;
}

const countIndex = ({ at }: Location): number => (at - HEADER_BYTES) / 4;

export class Heap {
  private readonly mappings = new Map<string, Mapping>();
  private readonly holdings = new WeakMap<ArrayBufferLike, Holding>();
  private readonly collected = new FinalizationRegistry<Holding>((holding) => this.release(holding));
  /** The first page of the file is not the heap's. */
  private fileBytes = PAGE_BYTES;
  /** The slab that small blocks are cut from. It counts as one of its own blocks until it is full. */
  private open: Mapping | undefined;
  private openUsed = 0;

  constructor(
    private readonly rank: number,
    private readonly fileOf: (rank: number) => number,
  ) {}

  allocate(bytes: number, alignment = HEADER_BYTES): ArrayBufferLike {
    if (bytes > LARGEST_BLOCK) throw new RangeError('Processes share blocks of at most 4 GiB.');
    const isSmall = bytes <= SLAB_BYTES / 4;
    const startAfter = (used: number): number => roundUp(used + HEADER_BYTES, alignment);
    if (isSmall && (!this.open || startAfter(this.openUsed) + bytes > SLAB_BYTES)) this.openSlab();
    const at = startAfter(isSmall ? this.openUsed : HEADER_BYTES);
    const mapping = isSmall ? this.open! : this.addSlab(roundUp(at + bytes, PAGE_BYTES));
    if (isSmall) this.openUsed = at + bytes;
    const location = { owner: this.rank, slab: mapping.offset, slabBytes: mapping.bytes, at, bytes };
    Atomics.add(mapping.counts, 0, 1);
    Atomics.store(mapping.counts, countIndex(location), 1);
    return this.hold(location);
  }

  owns(buffer: ArrayBufferLike): boolean {
    return this.holdings.has(buffer);
  }

  /** Counts one more holder of a block, who must then call `hold`. */
  lend(buffer: ArrayBufferLike): Location {
    const holding = this.holdings.get(buffer);
    if (!holding) throw new TypeError('Only memory from allocate, accept or segment can be offered.');
    Atomics.add(holding.mapping.counts, countIndex(holding.location), 1);
    return holding.location;
  }

  /** Views a block that already counts this holder, who lets go when the buffer is collected. */
  hold(location: Location): ArrayBufferLike {
    const mapping = this.map(location.owner, location.slab, location.slabBytes);
    const buffer = native.view(mapping.address + BigInt(location.at), location.bytes);
    mapping.users++;
    const holding = { location, mapping };
    this.holdings.set(buffer, holding);
    this.collected.register(buffer, holding);
    return buffer;
  }

  private openSlab(): void {
    const full = this.open;
    this.open = this.addSlab(SLAB_BYTES);
    this.openUsed = HEADER_BYTES;
    this.open.users++;
    Atomics.add(this.open.counts, 0, 1);
    if (full) this.leave(full, true);
  }

  private addSlab(bytes: number): Mapping {
    ftruncateSync(this.fileOf(this.rank), this.fileBytes + bytes);
    this.fileBytes += bytes;
    return this.map(this.rank, this.fileBytes - bytes, bytes);
  }

  private map(owner: number, offset: number, bytes: number): Mapping {
    const key = `${owner} ${offset}`;
    let mapping = this.mappings.get(key);
    if (!mapping) {
      const file = this.fileOf(owner);
      const address = mapFile(file, offset, bytes);
      const counts = new Int32Array(native.view(address, Math.min(bytes, SLAB_BYTES)));
      this.mappings.set(key, (mapping = { key, file, offset, bytes, address, counts, users: 0 }));
    }
    return mapping;
  }

  private release({ location, mapping }: Holding): void {
    const wasLast = Atomics.sub(mapping.counts, countIndex(location), 1) === 1;
    if (wasLast) punchHole(mapping.file, mapping.offset + location.at, location.bytes);
    this.leave(mapping, wasLast);
  }

  private leave(mapping: Mapping, blockIsGone: boolean): void {
    if (blockIsGone && Atomics.sub(mapping.counts, 0, 1) === 1) punchHole(mapping.file, mapping.offset, mapping.bytes);
    if (--mapping.users > 0) return;
    this.mappings.delete(mapping.key);
    libc().munmap(mapping.address, mapping.bytes);
  }
}
