import type { Region } from '../../core/index.js';
import type { Landing } from '../common/connection.js';
import type { Completable } from '../common/intake.js';
import { DirectConnection } from '../common/direct/connection.js';
import { PRIVATE, type Pointer } from '../common/direct/pointer.js';
import type { DirectStation } from '../common/direct/station.js';
import { inWholeWords, type Pe } from './shmem.js';

/** What the two designs share: transfers in whole words, and the put into a buffer that the receiver has named. */
export abstract class T3dConnection extends DirectConnection {
  /** The receives that the peer is putting data into. */
  private readonly landings = new Map<number, Completable>();

  constructor(
    station: DirectStation,
    protected readonly pe: Pe,
  ) {
    super(station, pe.rank);
  }

  override get waiting(): boolean {
    return super.waiting || this.landings.size > 0;
  }

  protected override copy(target: Region, source: Region): void {
    this.pe.transfer(target, source);
  }

  /** A misaligned buffer is staged like a private one, and the window is its aligned stand-in. */
  protected override addressable(data: Region): boolean {
    return inWholeWords(data) && super.addressable(data);
  }

  /** Makes ready for the put of a message, and returns the pointer that the sender needs. */
  protected expose(id: number, bytes: number, landing: Landing): Pointer {
    const pointer = this.pointerTo(landing.target);
    if (pointer.segment === PRIVATE && bytes > 0) this.staging.expect(id, landing.target, bytes);
    this.landings.set(id, landing);
    this.watch();
    return pointer;
  }

  protected putTo(pointer: Pointer, id: number, data: Region, next: Completable): void {
    const target = this.view(pointer);
    this.steps.note('out', 'put', this.peer, data.bytes);
    if (target === undefined && data.bytes > 0) {
      this.steps.note('out', 'stage', this.peer, data.bytes);
      this.staging.put(id, data, next);
      return this.watch();
    }
    if (target !== undefined) this.copy(target, data);
    next.complete();
  }

  /** The sender says that its put is over. */
  protected landed(id: number): void {
    const landing = this.landings.get(id)!;
    this.landings.delete(id);
    this.staging.settle(id);
    landing.complete();
  }
}
