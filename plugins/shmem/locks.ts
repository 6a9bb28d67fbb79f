// The queue lock of Mellor-Crummey and Scott: a waiter sleeps on its own memory, and PEs get in by order of arrival.
import { MpiError, type TypedArray } from '../../core/index.js';
import type { Heap } from './heap.js';
import type { PointSynchronization } from './waiting.js';

// A lock is two words. PEs are stored as their number plus 1, so that a zeroed lock is free.
/** The last PE in the queue. Only the copy on the lock's home is used. */
const TAIL = 0;
/** On each PE, the sum of what it has been told: `GRANTED`, and twice the PE that is next. */
const NEWS = 1;
const GRANTED = 1;
const LOCK_BYTES = 8;

interface Lock {
  readonly offset: number;
  readonly words: Int32Array;
  readonly home: number;
}

export class Locks {
  private readonly held = new Map<number, Lock>();
  private readonly me: number;

  constructor(
    private readonly heap: Heap,
    private readonly access: PointSynchronization,
  ) {
    this.me = heap.comm.rank;
  }

  set(array: TypedArray): void {
    const { access, me } = this;
    const lock = this.lockAt(array, 'setLock');
    const { offset, words, home } = lock;
    if (this.held.has(offset)) refuse('This PE holds the lock already.', 'Call clearLock first.', 'setLock');
    const previous = access.atomicSwap(words, TAIL, me + 1, home);
    if (previous < 0 || previous > this.heap.comm.size || previous === me + 1) {
      refuse('The lock holds other data.', 'Make it with calloc, and use it only as a lock.', 'setLock');
    }
    if (previous !== 0) {
      access.atomicAdd(words, NEWS, 2 * (me + 1), previous - 1);
      this.heap.window.waitUntil(() => Atomics.load(words, NEWS) % 2 === GRANTED);
    }
    this.held.set(offset, lock);
  }

  test(array: TypedArray): boolean {
    const lock = this.lockAt(array, 'testLock');
    if (this.access.atomicCompareSwap(lock.words, TAIL, 0, this.me + 1, lock.home) !== 0) return false;
    this.held.set(lock.offset, lock);
    return true;
  }

  clear(array: TypedArray): void {
    const lock = this.held.get(this.lockAt(array, 'clearLock').offset);
    this.handOn(lock ?? refuse('This PE does not hold the lock.', 'Call setLock first.', 'clearLock'));
  }

  clearAll(): void {
    for (const lock of this.held.values()) this.handOn(lock);
  }

  /** Forgets the locks that lay in an array which has been freed. */
  forget({ buffer, byteOffset, byteLength }: TypedArray): void {
    for (const { offset, words } of this.held.values()) {
      const at = words.byteOffset - byteOffset;
      if (words.buffer === buffer && at >= 0 && at < byteLength) this.held.delete(offset);
    }
  }

  private handOn({ offset, words, home }: Lock): void {
    const { access, me } = this;
    this.held.delete(offset);
    access.quiet();
    const isLast =
      Atomics.load(words, NEWS) <= GRANTED && access.atomicCompareSwap(words, TAIL, me + 1, 0, home) === me + 1;
    if (!isLast) access.waitUntil(words, NEWS, 'gt', GRANTED);
    const next = Math.floor(access.atomicSwap(words, NEWS, 0, me) / 2);
    if (!isLast) access.atomicAdd(words, NEWS, GRANTED, next - 1);
  }

  private lockAt(array: TypedArray, call: string): Lock {
    const offset = this.heap.locate(array, 0, call);
    if (array.byteLength < LOCK_BYTES || offset % LOCK_BYTES !== 0) {
      const remedy = 'Pass an array that begins with 8 aligned bytes, such as calloc(BigInt64Array, 1).';
      throw new MpiError('MPI_ERR_BUFFER', 'The array cannot hold a lock.', remedy, { call });
    }
    // The homes of an array of locks are dealt out over the PEs.
    const home = (offset / LOCK_BYTES) % this.heap.comm.size;
    return { offset, words: new Int32Array(array.buffer, array.byteOffset, 2), home };
  }
}

function refuse(problem: string, remedy: string, call: string): never {
  throw new MpiError('MPI_ERR_RMA_SYNC', problem, remedy, { call });
}
