import { MpiError, Op, type TypedArray } from '../../core/index.js';
import { cellsFor, show, type ElementOf } from './elements.js';
import { RemoteAccess } from './transfers.js';

/**
 * The atomic operations of {@link Shmem}, on one element of a PE's symmetric array of any class. Those that return
 * nothing may arrive as late as a `put`.
 * @group Programs
 */
export abstract class AtomicAccess extends RemoteAccess {
  /** Reads an element. */
  atomicFetch<T extends TypedArray>(source: T, index: number, pe: number): ElementOf<T> {
    return this.fetch(source, index, oneFor(source), pe, Op.NO_OP, 'atomicFetch');
  }

  /** Writes an element. */
  atomicSet<T extends TypedArray>(dest: T, index: number, value: ElementOf<T>, pe: number): void {
    this.update(dest, index, value, pe, Op.REPLACE, 'atomicSet');
  }

  /** An `atomicSet` that returns the old value. */
  atomicSwap<T extends TypedArray>(dest: T, index: number, value: ElementOf<T>, pe: number): ElementOf<T> {
    return this.fetch(dest, index, value, pe, Op.REPLACE, 'atomicSwap');
  }

  /** Writes an element if it has the bits of `expected`, and returns its old value either way. */
  atomicCompareSwap<T extends TypedArray>(
    dest: T,
    index: number,
    expected: ElementOf<T>,
    value: ElementOf<T>,
    pe: number,
  ): ElementOf<T> {
    const call = 'atomicCompareSwap';
    const { heap } = this;
    const at = heap.locateElement(dest, index, pe, call);
    const cells = cellsFor(dest);
    const operand = cells.fill(cells.operand, value, call);
    heap.window.compareAndSwap(operand, cells.fill(cells.compare, expected, call), cells.result, pe, at);
    heap.window.flushLocal(pe);
    return cells.result[0];
  }

  /** Adds 1 to an element. */
  atomicInc(dest: TypedArray, index: number, pe: number): void {
    this.update(dest, index, oneFor(dest), pe, Op.SUM, 'atomicInc');
  }

  /** An `atomicInc` that returns the old value. */
  atomicFetchInc<T extends TypedArray>(dest: T, index: number, pe: number): ElementOf<T> {
    return this.fetch(dest, index, oneFor(dest), pe, Op.SUM, 'atomicFetchInc');
  }

  /** Adds to an element. */
  atomicAdd<T extends TypedArray>(dest: T, index: number, value: ElementOf<T>, pe: number): void {
    this.update(dest, index, value, pe, Op.SUM, 'atomicAdd');
  }

  /** An `atomicAdd` that returns the old value. */
  atomicFetchAdd<T extends TypedArray>(dest: T, index: number, value: ElementOf<T>, pe: number): ElementOf<T> {
    return this.fetch(dest, index, value, pe, Op.SUM, 'atomicFetchAdd');
  }

  /** Takes the bitwise and with an integer element. */
  atomicAnd<T extends TypedArray>(dest: T, index: number, value: ElementOf<T>, pe: number): void {
    this.update(dest, index, value, pe, Op.BAND, 'atomicAnd');
  }

  /** An `atomicAnd` that returns the old value. */
  atomicFetchAnd<T extends TypedArray>(dest: T, index: number, value: ElementOf<T>, pe: number): ElementOf<T> {
    return this.fetch(dest, index, value, pe, Op.BAND, 'atomicFetchAnd');
  }

  /** Takes the bitwise or with an integer element. */
  atomicOr<T extends TypedArray>(dest: T, index: number, value: ElementOf<T>, pe: number): void {
    this.update(dest, index, value, pe, Op.BOR, 'atomicOr');
  }

  /** An `atomicOr` that returns the old value. */
  atomicFetchOr<T extends TypedArray>(dest: T, index: number, value: ElementOf<T>, pe: number): ElementOf<T> {
    return this.fetch(dest, index, value, pe, Op.BOR, 'atomicFetchOr');
  }

  /** Takes the bitwise exclusive or with an integer element. */
  atomicXor<T extends TypedArray>(dest: T, index: number, value: ElementOf<T>, pe: number): void {
    this.update(dest, index, value, pe, Op.BXOR, 'atomicXor');
  }

  /** An `atomicXor` that returns the old value. */
  atomicFetchXor<T extends TypedArray>(dest: T, index: number, value: ElementOf<T>, pe: number): ElementOf<T> {
    return this.fetch(dest, index, value, pe, Op.BXOR, 'atomicFetchXor');
  }

  /** A `put`, and then an atomic update of an element of `signal` on the same PE. Whoever sees that has the data. */
  putSignal<T extends TypedArray, S extends TypedArray>(
    dest: T,
    source: T,
    signal: S,
    index: number,
    value: ElementOf<S>,
    op: 'set' | 'add',
    pe: number,
  ): void {
    const call = 'putSignal';
    if (op !== 'set' && op !== 'add') {
      throw new MpiError('MPI_ERR_OP', `The operator is ${show(op)}.`, "Pass 'set' or 'add'.", { call });
    }
    // A wrong signal is refused before any data moves.
    this.heap.locateElement(signal, index, pe, call);
    const cells = cellsFor(signal);
    cells.fill(cells.operand, value, call);
    this.startPut(dest, source, pe, call);
    this.heap.window.flush(pe);
    this.update(signal, index, value, pe, op === 'set' ? Op.REPLACE : Op.SUM, call);
  }

  private update(dest: TypedArray, index: number, value: number | bigint, pe: number, op: Op, call: string): void {
    const { heap } = this;
    const at = heap.locateElement(dest, index, pe, call);
    const cells = cellsFor(dest);
    heap.window.accumulate(cells.fill(cells.operand, value, call), pe, at, op);
    heap.window.flushLocal(pe);
  }

  private fetch(
    dest: TypedArray,
    index: number,
    value: number | bigint,
    pe: number,
    op: Op,
    call: string,
  ): number | bigint {
    const { heap } = this;
    const at = heap.locateElement(dest, index, pe, call);
    const cells = cellsFor(dest);
    heap.window.fetchAndOp(cells.fill(cells.operand, value, call), cells.result, pe, at, op);
    heap.window.flushLocal(pe);
    return cells.result[0];
  }
}

/** The array has yet to be checked. */
const oneFor = (array: TypedArray | undefined): number | bigint =>
  array?.[Symbol.toStringTag]?.startsWith('Big') ? 1n : 1;
