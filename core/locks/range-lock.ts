import type { Communicator } from '../communicators/communicator.js';
import type { LockMode } from '../contracts/one-sided.js';
import { MpiError, show } from '../errors.js';
import { checkLockMode } from '../windows/epochs.js';
import { Holder } from './holder.js';
import { rangeClaim, RANGES } from './protocols.js';

/**
 * Locks on ranges of numbers, such as the bytes of a file. Each rank holds one range at a time. Two claims conflict if
 * they overlap and either is exclusive; those are served in order of arrival, and a waiter sleeps.
 * @group Programs
 */
export class RangeLock implements Disposable {
  private constructor(private readonly holder: Holder) {}

  /** Makes one, with nothing locked. All ranks call it. */
  static create(comm: Communicator): RangeLock {
    return new RangeLock(new Holder(comm, RANGES, 'RangeLock.create'));
  }

  /** Whether this rank holds a range. */
  get held(): boolean {
    return this.holder.held;
  }

  /**
   * Blocks until this rank holds the range from `start` up to but not including `end`, which may be `Infinity`.
   * An empty range conflicts with nothing. Disposing of the result unlocks it.
   */
  lock(start: number, end: number, mode: LockMode = 'exclusive'): Disposable {
    const call = 'lock';
    if (!isOffset(start) || !(isOffset(end) || end === Infinity) || end < start) {
      const remedy = 'Give whole numbers with 0 <= start <= end <= 2^53, or Infinity as the end.';
      throw new MpiError('MPI_ERR_ARG', `The range is ${show(start)} to ${show(end)}.`, remedy, { call });
    }
    checkLockMode(mode, call);
    return this.holder.lock(rangeClaim(start, end, mode === 'exclusive'));
  }

  /** Gives back the range that this rank holds. */
  unlock(): void {
    this.holder.unlock();
  }

  /** Waits until all ranks have got here, and releases its memory. This rank must hold no range. */
  free(): void {
    this.holder.free();
  }

  /** Gives back this rank's range if it holds one, and frees the lock as the end of a `using` block frees a window. */
  [Symbol.dispose](): void {
    this.holder.dispose();
  }
}

const isOffset = (value: number): boolean => Number.isInteger(value) && value >= 0 && value <= 2 ** 53;
