import { IN_PLACE, MpiError, Op, UNDEFINED, type Communicator, type TypedArray } from '../../core/index.js';
import { checkPair, checkPe, checkRoom, checkWhole, show, stridedPair } from './elements.js';
import type { Heap } from './heap.js';

/**
 * Some of the PEs, numbered from 0, and their collectives. All members make each call, but for `translatePe`. The
 * length of `source` gives the count, `dest` may be longer than needed, and neither has to be symmetric.
 * @group Programs
 */
export class Team implements Disposable {
  /** This PE's number in the team. */
  readonly myPe: number;
  /** How many PEs it has. */
  readonly nPes: number;

  /**
   * `living` holds the communicators of all teams of the heap that have not been destroyed.
   * @internal
   */
  constructor(
    private readonly heap: Heap,
    private readonly comm: Communicator,
    private readonly living: Set<Communicator>,
    private readonly predefined = false,
  ) {
    this.myPe = comm.rank;
    this.nPes = comm.size;
    living.add(comm);
  }

  /** Makes a team of `size` of these PEs: `start`, `start + stride` and so on. The others get undefined. */
  splitStrided(start: number, stride: number, size: number): Team | undefined {
    const call = 'splitStrided';
    this.admit(call);
    checkPe(start, this.nPes, call);
    checkWhole(size, 1, 'size', call);
    const last = Number.isSafeInteger(stride) ? start + (size - 1) * stride : NaN;
    if (!(last >= 0 && last < this.nPes) || (stride === 0 && size > 1)) {
      const problem = `${size} PEs from ${start} with a stride of ${show(stride)} are not distinct members of ${this.nPes}.`;
      throw new MpiError('MPI_ERR_ARG', problem, 'Correct the stride or the size.', { call });
    }
    const place = (this.myPe - start) / (stride || 1);
    const isMember = Number.isInteger(place) && place >= 0 && place < size;
    const comm = this.comm.split(isMember ? 0 : undefined, isMember ? place : 0);
    return comm && new Team(this.heap, comm, this.living);
  }

  /** Lays the PEs out in rows of `xrange`, and makes a team of this PE's row (`x`) and one of its column (`y`). */
  split2d(xrange: number): Record<'x' | 'y', Team> {
    this.admit('split2d');
    checkWhole(xrange, 1, 'length of a row', 'split2d');
    const team = (color: number): Team => new Team(this.heap, this.comm.split(color, this.myPe), this.living);
    return { x: team(Math.floor(this.myPe / xrange)), y: team(this.myPe % xrange) };
  }

  /** The number in another team of a PE of this one; -1 if it is not in both. */
  translatePe(pe: number, other: Team): number {
    const call = 'translatePe';
    this.admit(call);
    if (!(other instanceof Team)) {
      throw new MpiError('MPI_ERR_ARG', `The other team is ${show(other)}.`, 'Pass a Team.', { call });
    }
    other.admit(call);
    if (!Number.isInteger(pe)) checkPe(pe, this.nPes, call);
    if (pe < 0 || pe >= this.nPes) return -1;
    const [theirs] = this.comm.group.translateRanks([pe], other.comm.group);
    return theirs === UNDEFINED ? -1 : theirs;
  }

  /** Waits for all members. It does not complete puts. */
  sync(): void {
    this.admit('sync');
    this.comm.barrier();
  }

  /** A `quiet` and then a `sync`. */
  barrier(): void {
    this.admit('barrier');
    this.heap.window.flushAll();
    this.comm.barrier();
  }

  /** Copies the `source` of `root` into the `dest` of every member, `root` included. */
  broadcast<T extends TypedArray>(dest: T, source: T, root: number): void {
    const filled = this.front(dest, source, 1, 'broadcast');
    checkPe(root, this.nPes, 'broadcast');
    if (this.myPe === root && !coincide(dest, source)) filled.set(source as never);
    this.comm.bcast(filled, root);
  }

  /** Joins every member's `source`, in order, in the `dest` of each. All have the same length. */
  fcollect<T extends TypedArray>(dest: T, source: T): void {
    const filled = this.front(dest, source, this.nPes, 'fcollect');
    this.comm.allgather(source, filled);
  }

  /** An `fcollect` of arrays whose lengths may differ. Returns their total length. */
  collect<T extends TypedArray>(dest: T, source: T): number {
    this.front(dest, source, 0, 'collect');
    const lengths = new Float64Array(this.nPes);
    this.comm.allgather(Float64Array.of(source.length), lengths);
    const total = lengths.reduce((sum, length) => sum + length, 0);
    checkRoom(dest, total, 'destination', 'collect');
    this.comm.allgatherv(source, { data: dest, counts: [...lengths] });
    return total;
  }

  /** Cuts `source` into a block for each member. Block `j` of member `i` becomes block `i` of the `dest` of `j`. */
  alltoall<T extends TypedArray>(dest: T, source: T): void {
    const filled = this.front(dest, source, 1, 'alltoall');
    this.comm.alltoall(coincide(dest, source) ? IN_PLACE : source, filled);
  }

  /** An `alltoall` of `count` elements for each member, which lie a stride apart on each side. */
  alltoalls<T extends TypedArray>(dest: T, source: T, destStride: number, sourceStride: number, count: number): void {
    this.admit('alltoalls');
    checkWhole(count, 0, 'count', 'alltoalls');
    const [to, from] = stridedPair(dest, source, destStride, sourceStride, count * this.nPes, 'alltoalls');
    this.comm.alltoall({ ...from, count }, { ...to, count });
  }

  /** Gives every PE the sum of their `source`, element by element. `dest` may be `source`. */
  sumReduce<T extends TypedArray>(dest: T, source: T): void {
    this.reduce(dest, source, Op.SUM, 'sumReduce');
  }

  /** Gives every PE the product of their `source`, element by element. `dest` may be `source`. */
  prodReduce<T extends TypedArray>(dest: T, source: T): void {
    this.reduce(dest, source, Op.PROD, 'prodReduce');
  }

  /** Gives every PE the least of their `source`, element by element. `dest` may be `source`. */
  minReduce<T extends TypedArray>(dest: T, source: T): void {
    this.reduce(dest, source, Op.MIN, 'minReduce');
  }

  /** Gives every PE the greatest of their `source`, element by element. `dest` may be `source`. */
  maxReduce<T extends TypedArray>(dest: T, source: T): void {
    this.reduce(dest, source, Op.MAX, 'maxReduce');
  }

  /** Gives every PE the bitwise and of their `source`, element by element. `dest` may be `source`. */
  andReduce<T extends TypedArray>(dest: T, source: T): void {
    this.reduce(dest, source, Op.BAND, 'andReduce');
  }

  /** Gives every PE the bitwise or of their `source`, element by element. `dest` may be `source`. */
  orReduce<T extends TypedArray>(dest: T, source: T): void {
    this.reduce(dest, source, Op.BOR, 'orReduce');
  }

  /** Gives every PE the bitwise exclusive or of their `source`, element by element. `dest` may be `source`. */
  xorReduce<T extends TypedArray>(dest: T, source: T): void {
    this.reduce(dest, source, Op.BXOR, 'xorReduce');
  }

  /** Releases a team that a split made. */
  destroy(): void {
    const call = 'destroy';
    this.admit(call);
    if (this.predefined) {
      throw new MpiError('MPI_ERR_COMM', 'A predefined team cannot be destroyed.', 'Leave it to finalize.', { call });
    }
    this[Symbol.dispose]();
  }

  /** Destroys it, unless that has been done or it is predefined. */
  [Symbol.dispose](): void {
    if (!this.predefined && this.living.delete(this.comm)) this.comm[Symbol.dispose]();
  }

  private admit(call: string): void {
    this.heap.admit(call);
    if (this.living.has(this.comm)) return;
    throw new MpiError('MPI_ERR_COMM', 'The team was destroyed.', 'Destroy it later.', { call });
  }

  /** The part of `dest` that some copies of `source` fill. */
  private front(dest: TypedArray, source: TypedArray, copies: number, call: string): TypedArray {
    this.admit(call);
    checkPair(dest, source, call);
    const length = copies * source.length;
    checkRoom(dest, length, 'destination', call);
    return length === dest.length ? dest : dest.subarray(0, length);
  }

  private reduce(dest: TypedArray, source: TypedArray, op: Op, call: string): void {
    const filled = this.front(dest, source, 1, call);
    this.comm.allreduce(coincide(dest, source) ? IN_PLACE : source, filled, op);
  }
}

const coincide = (a: TypedArray, b: TypedArray): boolean => a.buffer === b.buffer && a.byteOffset === b.byteOffset;
