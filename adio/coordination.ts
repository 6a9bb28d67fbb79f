// What the ranks of a file share, in windows and never in the file system: the shared file pointer, and the locks of
// atomic mode and of sieving. The idea is that of "Implementing MPI-IO Atomic Mode and Shared File Pointers Using MPI
// One-Sided Communication", but a fetch-and-add, which MPI did not have then, moves the pointer without a lock.
import { Op, RangeLock, Win, type Communicator, type Mpi } from '../core/index.js';

const HOME = 0;
const POINTER = 0;
/** The last period in which some rank started a write that takes no lock. */
const UNLOCKED_PERIOD = 1;

export class Coordination {
  private readonly window: Win<Float64Array>;
  private readonly operand = new Float64Array(1);
  private readonly result = new Float64Array(1);
  private locks: RangeLock | undefined = undefined;
  private period = 1;
  private announced = 0;

  /** Collective. The window is made now, since the first use of the shared pointer may be one rank's alone. */
  constructor(
    private readonly comm: Communicator,
    mpi: Mpi,
  ) {
    this.window = Win.create(comm, comm.rank === HOME ? mpi.alloc(Float64Array, 2) : new Float64Array(0));
    this.window.lockAll({ noCheck: true });
  }

  /** Moves the shared pointer on, and returns where it was. */
  advancePointer(etypes: number): number {
    return this.update(POINTER, etypes, Op.SUM);
  }

  setPointer(etypes: number): void {
    this.update(POINTER, etypes, Op.REPLACE);
  }

  /** Collective. Only a file that needs locks pays for them. */
  enableLocks(): void {
    if (this.comm.size > 1) this.locks ??= RangeLock.create(this.comm);
  }

  lock(start: number, end: number, exclusive: boolean): void {
    this.locks?.lock(start, end, exclusive ? 'exclusive' : 'shared');
  }

  unlock(): void {
    this.locks?.unlock();
  }

  /**
   * A write in the background cannot hold a lock, for its rank may be long in coming back to release it. So it stops
   * all rewriting of holes for the rest of the period, and waits for any that has begun.
   */
  announceUnlockedWrites(): void {
    if (this.announced === this.period) return;
    this.update(UNLOCKED_PERIOD, (this.announced = this.period), Op.REPLACE);
    this.lock(0, Number.MAX_SAFE_INTEGER, false);
    this.unlock();
  }

  /** Ask while holding a lock. */
  allWritersLock(): boolean {
    return this.update(UNLOCKED_PERIOD, 0, Op.SUM) !== this.period;
  }

  /** Called by every rank in a collective call, once none has a write in the background. */
  beginPeriod(): void {
    this.period++;
  }

  /** Collective. If `patient` is false, it gives up waiting for ranks that may never come. */
  free(patient: boolean): void {
    this.window.unlockAll();
    for (const part of [this.locks, this.window]) {
      if (patient) part?.free();
      else part?.[Symbol.dispose]();
    }
  }

  private update(cell: number, value: number, op: Op): number {
    this.operand[0] = value;
    this.window.fetchAndOp(this.operand, this.result, HOME, cell, op);
    this.window.flush(HOME);
    return this.result[0];
  }
}
