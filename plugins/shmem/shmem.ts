import { Communicator, Keyval, MpiError } from '../../core/index.js';
import type { Mpi, TypedArray, TypedArrayClass } from '../../core/index.js';
import { show } from './elements.js';
import { Heap } from './heap.js';
import { Locks } from './locks.js';
import { symmetricSize } from './settings.js';
import { Team } from './team.js';
import { PointSynchronization } from './waiting.js';

/**
 * One PE's running SHMEM. The PEs are the ranks of `mpi.world`, with the same numbers.
 * @group Programs
 */
export class Shmem extends PointSynchronization implements Disposable {
  /** This PE's number. */
  readonly myPe: number;
  /** How many PEs there are. */
  readonly nPes: number;
  /** All PEs. */
  readonly teamWorld: Team;
  /** The PEs of this node. */
  readonly teamShared: Team;
  private readonly teams = new Set<Communicator>();
  private readonly locks: Locks;
  /** MPI's finalize begins by deleting the attributes of `self`, which is how a library hears of it. */
  private readonly ending = Keyval.create<true>({ delete: () => this.leave() });

  private constructor(private readonly mpi: Mpi) {
    const bytes = symmetricSize.parse(mpi.settings['shmem.symmetricSize']) ?? symmetricSize.default;
    const comm = mpi.world.dup();
    super(new Heap(comm, bytes));
    this.myPe = comm.rank;
    this.nPes = comm.size;
    this.teamWorld = new Team(this.heap, comm, this.teams, true);
    this.teamShared = new Team(this.heap, comm.splitByNode(), this.teams, true);
    this.locks = new Locks(this.heap, this);
    mpi.self.setAttr(this.ending, true);
  }

  /** Starts SHMEM, with a heap of `shmem.symmetricSize` bytes on each PE. All ranks call it. */
  static init(mpi: Mpi): Shmem {
    if (mpi?.world instanceof Communicator) return new Shmem(mpi);
    const remedy = "Call it as in Shmem.init(await init()), with the init of 'tsmpi'.";
    throw new MpiError('MPI_ERR_ARG', `The argument is ${show(mpi)}.`, remedy, { call: 'Shmem.init' });
  }

  /** Allocates a symmetric array, which may hold old data. All PEs call it alike, and it waits for them. */
  malloc<T extends TypedArray>(type: TypedArrayClass<T>, length: number): T {
    return this.heap.allocate(type, length, 'malloc');
  }

  /** A `malloc` of zeros. */
  calloc<T extends TypedArray>(type: TypedArrayClass<T>, length: number): T {
    return this.heap.allocate(type, length, 'calloc');
  }

  /** Gives back an array from `malloc` or `calloc`, after a `barrierAll`. All PEs call it alike. */
  free(array: TypedArray): void {
    this.heap.free(array);
    this.locks.forget(array);
  }

  /** Completes every PE's operations, and waits for all PEs. */
  barrierAll(): void {
    this.heap.admit('barrierAll');
    this.teamWorld.barrier();
  }

  /** Waits for all PEs. It does not complete puts. */
  syncAll(): void {
    this.heap.admit('syncAll');
    this.teamWorld.sync();
  }

  /**
   * Blocks until this PE holds a lock: the first 8 bytes of a symmetric array, which start as zeros on every PE.
   * PEs get it in the order that they ask.
   */
  setLock(lock: TypedArray): void {
    this.locks.set(lock);
  }

  /** Takes a lock if it is free, and returns true if it did. The C function returns 0 then. */
  testLock(lock: TypedArray): boolean {
    return this.locks.test(lock);
  }

  /** Does a `quiet`, and gives a lock back. */
  clearLock(lock: TypedArray): void {
    this.locks.clear(lock);
  }

  /** Completes all operations, waits for all PEs, and releases the heap and the teams. MPI's finalize does it too. */
  finalize(): void {
    if (!this.heap.open) return;
    this.locks.clearAll();
    this.barrierAll();
    this[Symbol.dispose]();
  }

  /** Like `finalize`, but it waits for the other PEs only as long as the end of a `using` block does for a window. */
  [Symbol.dispose](): void {
    if (!this.heap.open) return;
    this.mpi.self.deleteAttr(this.ending);
    this.heap.window[Symbol.dispose]();
    for (const comm of this.teams) comm.free();
    this.teams.clear();
  }

  private leave(): void {
    this.locks.clearAll();
    this.heap.open = false;
  }
}
