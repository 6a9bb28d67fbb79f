import type { Communicator } from '../communicators/communicator.js';
import { Holder } from './holder.js';
import { MUTEX } from './protocols.js';

/**
 * A lock that one rank of a communicator holds at a time. A waiter sleeps, and no rank passes it twice.
 * @group Programs
 */
export class WindowMutex implements Disposable {
  private constructor(private readonly holder: Holder) {}

  /** Makes one, unlocked. All ranks call it. */
  static create(comm: Communicator): WindowMutex {
    return new WindowMutex(new Holder(comm, MUTEX, 'WindowMutex.create'));
  }

  /** Whether this rank holds it. */
  get held(): boolean {
    return this.holder.held;
  }

  /** Blocks until this rank holds it. Disposing of the result unlocks it. It is not recursive. */
  lock(): Disposable {
    return this.holder.lock([1]);
  }

  /** Gives it to the next waiting rank, if there is one. */
  unlock(): void {
    this.holder.unlock();
  }

  /** Waits until all ranks have got here, and releases its memory. This rank must not hold it. */
  free(): void {
    this.holder.free();
  }

  /** Unlocks it if this rank holds it, and frees it as the end of a `using` block frees a window. */
  [Symbol.dispose](): void {
    this.holder.dispose();
  }
}
