import { Fifo, type Region } from '../../core/index.js';
import type { Steps } from '../common/steps.js';

interface Entry {
  readonly peer: number;
  readonly bytes: number;
  users: number;
  evicted: boolean;
}

interface Claim {
  readonly data: Region;
  readonly peer: number;
  readonly begin: (release: () => void) => void;
}

/**
 * The buffers that rendezvous transfers may use. The table is bounded, and a transfer waits for an entry. With lazy
 * release an idle entry stays until its room is needed, though it never keeps its buffer from the garbage collector.
 */
export class RegistrationCache {
  private readonly entries = new WeakMap<ArrayBufferLike, Entry>();
  /** The least recently used comes first. */
  private readonly idle = new Set<Entry>();
  private readonly sources = new Fifo<Claim>();
  private readonly targets = new Fifo<Claim>();
  private registered = 0;
  private activeTargets = 0;

  constructor(
    private readonly steps: Steps,
    private readonly capacity: number,
    private readonly lazy: boolean,
  ) {}

  /** Calls `begin` once the data that is to be sent is registered. */
  forSource(data: Region, peer: number, begin: Claim['begin']): void {
    this.sources.push({ data, peer, begin });
    this.serve();
  }

  /** Calls `begin` once the buffer that is to be filled is registered. */
  forTarget(data: Region, peer: number, begin: Claim['begin']): void {
    this.targets.push({ data, peer, begin });
    this.serve();
  }

  /** Targets leave one entry to sources, or two ranks whose tables were full of targets would wait for each other. */
  private serve(): void {
    while (this.grant(this.sources, 0));
    while (this.activeTargets < this.capacity - 1 && this.grant(this.targets, 1));
  }

  private grant(claims: Fifo<Claim>, targets: number): boolean {
    const entry = claims.length > 0 ? this.register(claims.peek()!) : undefined;
    if (entry === undefined) return false;
    this.idle.delete(entry);
    entry.users++;
    this.activeTargets += targets;
    claims.shift()!.begin(() => {
      this.activeTargets -= targets;
      this.release(entry);
    });
    return true;
  }

  private register({ data, peer }: Claim): Entry | undefined {
    const { buffer } = data.data;
    const known = this.entries.get(buffer);
    if (known?.evicted === false) return known;
    if (this.registered === this.capacity) {
      const [oldest] = this.idle;
      if (oldest === undefined) return undefined;
      this.deregister(oldest);
    }
    const entry = { peer, bytes: data.bytes, users: 0, evicted: false };
    this.entries.set(buffer, entry);
    this.registered++;
    this.steps.note('local', 'register', peer, data.bytes);
    return entry;
  }

  private release(entry: Entry): void {
    if (--entry.users === 0) {
      if (this.lazy) this.idle.add(entry);
      else this.deregister(entry);
    }
    this.serve();
  }

  private deregister(entry: Entry): void {
    this.idle.delete(entry);
    entry.evicted = true;
    this.registered--;
    this.steps.note('local', 'deregister', entry.peer, entry.bytes);
  }
}
