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
  readonly begin: (release: () => void) => void;
}

/** The transfers to one peer, or those from it. */
interface Lane {
  readonly peer: number;
  readonly claims: Fifo<Claim>;
  active: number;
}

/**
 * The buffers that rendezvous transfers may use. The table is bounded, and a transfer waits for an entry. With lazy
 * release an idle entry stays until its room is needed, though it never keeps its buffer from the garbage collector.
 *
 * A lane's first transfer never waits, even if that overfills the table. So a peer that makes no call delays no other,
 * and two ranks whose tables are full of targets do not wait for each other.
 */
export class RegistrationCache {
  private readonly entries = new WeakMap<ArrayBufferLike, Entry>();
  /** The least recently used comes first. */
  private readonly idle = new Set<Entry>();
  private readonly sources = new Map<number, Lane>();
  private readonly targets = new Map<number, Lane>();
  private readonly waiting = new Set<Lane>();
  private registered = 0;

  constructor(
    private readonly steps: Steps,
    private readonly capacity: number,
    private readonly lazy: boolean,
  ) {}

  /** Calls `begin` once the data that is to be sent is registered. */
  forSource(data: Region, peer: number, begin: Claim['begin']): void {
    this.claim(this.sources, peer, { data, begin });
  }

  /** Calls `begin` once the buffer that is to be filled is registered. */
  forTarget(data: Region, peer: number, begin: Claim['begin']): void {
    this.claim(this.targets, peer, { data, begin });
  }

  private claim(lanes: Map<number, Lane>, peer: number, claim: Claim): void {
    let lane = lanes.get(peer);
    if (lane === undefined) lanes.set(peer, (lane = { peer, claims: new Fifo(), active: 0 }));
    lane.claims.push(claim);
    this.waiting.add(lane);
    while (this.grant(lane));
  }

  private grant(lane: Lane): boolean {
    const { claims } = lane;
    const entry = claims.length > 0 ? this.register(claims.peek()!.data, lane) : undefined;
    if (entry === undefined) return false;
    this.idle.delete(entry);
    entry.users++;
    lane.active++;
    if (claims.length === 1) this.waiting.delete(lane);
    claims.shift()!.begin(() => {
      lane.active--;
      this.release(entry);
    });
    return true;
  }

  private register(data: Region, { peer, active }: Lane): Entry | undefined {
    const { buffer } = data.data;
    const known = this.entries.get(buffer);
    if (known?.evicted === false) return known;
    if (this.registered >= this.capacity) {
      const [oldest] = this.idle;
      if (oldest !== undefined) this.deregister(oldest);
      else if (active > 0) return undefined;
    }
    const entry = { peer, bytes: data.bytes, users: 0, evicted: false };
    this.entries.set(buffer, entry);
    this.registered++;
    this.steps.note('local', 'register', peer, data.bytes);
    return entry;
  }

  private release(entry: Entry): void {
    if (--entry.users === 0) {
      if (this.lazy && this.registered <= this.capacity) this.idle.add(entry);
      else this.deregister(entry);
    }
    for (const lane of this.waiting) while (this.grant(lane));
  }

  private deregister(entry: Entry): void {
    this.idle.delete(entry);
    entry.evicted = true;
    this.registered--;
    this.steps.note('local', 'deregister', entry.peer, entry.bytes);
  }
}
