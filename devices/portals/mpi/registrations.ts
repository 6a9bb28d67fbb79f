// Lets senders address the buffers of a rank's receives. Handing a buffer over takes microseconds, so a registration
// outlives its receive, until newer ones push it out.
import { Signal, type Site } from './site.js';

/** How many buffers with no posted receive stay registered, and so are kept from the garbage collector. */
const IDLE_KEPT = 16;

export interface Registration {
  readonly id: number;
  readonly buffer: ArrayBufferLike;
  readonly peers: Set<number>;
  uses: number;
}

const nameOf = (site: Site, id: number): string => `${site.design.device} buffer ${id}`;

/** The receiver's side. */
export class Registrations {
  private readonly all = new Map<ArrayBufferLike, Registration>();
  private readonly idle = new Set<Registration>();
  private lastId = 0;

  constructor(private readonly site: Site) {}

  acquire(buffer: ArrayBufferLike, peers: readonly number[]): Registration {
    let registration = this.all.get(buffer);
    if (registration === undefined) {
      registration = { id: (this.lastId = (this.lastId + 1) | 0), buffer, peers: new Set(), uses: 0 };
      this.all.set(buffer, registration);
    }
    registration.uses++;
    this.idle.delete(registration);
    for (const peer of peers) {
      if (registration.peers.has(peer)) continue;
      registration.peers.add(peer);
      this.site.context.job.memory.offer(peer, nameOf(this.site, registration.id), buffer);
    }
    return registration;
  }

  release(registration: Registration): void {
    if (--registration.uses === 0) this.idle.add(registration);
    if (this.idle.size <= IDLE_KEPT) return;
    const [oldest] = this.idle;
    this.idle.delete(oldest);
    this.all.delete(oldest.buffer);
    for (const peer of oldest.peers) this.site.signal(peer, Signal.Deregister, oldest.id);
  }
}

/** The sender's side. */
export class RegisteredBuffers {
  private readonly byPeer: (Map<number, ArrayBufferLike> | undefined)[] = [];

  constructor(private readonly site: Site) {
    site.onSignal(Signal.Deregister, (peer, id) => {
      // An offer that was never taken up would hold its buffer too.
      this.get(peer, id);
      this.byPeer[peer]!.delete(id);
    });
  }

  get(peer: number, id: number): ArrayBufferLike {
    const buffers = (this.byPeer[peer] ??= new Map());
    if (!buffers.has(id)) buffers.set(id, this.site.context.job.memory.accept(peer, nameOf(this.site, id)));
    return buffers.get(id)!;
  }
}
