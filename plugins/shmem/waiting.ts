import { MpiError, type TypedArray } from '../../core/index.js';
import { AtomicAccess } from './atomics.js';
import { cellsFor, show, type ElementOf } from './elements.js';

/**
 * How an element is compared with a value, as with the `SHMEM_CMP_` constants.
 * @group Programs
 */
export type Cmp = 'eq' | 'ne' | 'gt' | 'ge' | 'lt' | 'le';

type Value = number | bigint;

const COMPARISONS = new Map<Cmp, (element: Value, value: Value) => boolean>([
  ['eq', (a, b) => a === b],
  ['ne', (a, b) => a !== b],
  ['gt', (a, b) => a > b],
  ['ge', (a, b) => a >= b],
  ['lt', (a, b) => a < b],
  ['le', (a, b) => a <= b],
]);

/** The elements that a call looks at, and whether one of them is as wanted. */
interface Watch {
  readonly indices: number[];
  readonly holds: (index: number) => boolean;
}

/**
 * The calls of {@link Shmem} that watch this PE's own symmetric arrays. A wait sleeps, and a put or an atomic from any
 * PE wakes it. The forms for many elements leave out those whose entry in `status` is not 0.
 * @group Programs
 */
export abstract class PointSynchronization extends AtomicAccess {
  /** Blocks until an element compares with `value` as asked, and returns the element as it was then. */
  waitUntil<T extends TypedArray>(ivars: T, index: number, cmp: Cmp, value: ElementOf<T>): ElementOf<T> {
    this.heap.locateElement(ivars, index, 0, 'waitUntil');
    const accepts = condition(ivars, cmp, value, 'waitUntil');
    let seen: Value = value;
    this.heap.window.waitUntil(() => accepts((seen = ivars[index])));
    return this.ordered(seen);
  }

  /** Blocks until each element has compared as asked. */
  waitUntilAll<T extends TypedArray>(ivars: T, cmp: Cmp, value: ElementOf<T>, status?: ArrayLike<number>): void {
    const { indices, holds } = this.watch(ivars, cmp, value, status, 'waitUntilAll');
    let met = 0;
    this.heap.window.waitUntil(() => {
      while (met < indices.length && holds(indices[met])) met++;
      return met === indices.length;
    });
    this.ordered(met);
  }

  /** Blocks until an element compares as asked, and returns its index; -1 at once if all are left out. */
  waitUntilAny<T extends TypedArray>(ivars: T, cmp: Cmp, value: ElementOf<T>, status?: ArrayLike<number>): number {
    return this.pick(this.awaitSome(this.watch(ivars, cmp, value, status, 'waitUntilAny')));
  }

  /** Like `waitUntilAny`, but returns the indices of all that do. */
  waitUntilSome<T extends TypedArray>(ivars: T, cmp: Cmp, value: ElementOf<T>, status?: ArrayLike<number>): number[] {
    return this.awaitSome(this.watch(ivars, cmp, value, status, 'waitUntilSome'));
  }

  /** Whether an element compares as asked. It serves other PEs' operations, so a loop of these sees them arrive. */
  test<T extends TypedArray>(ivars: T, index: number, cmp: Cmp, value: ElementOf<T>): boolean {
    this.heap.locateElement(ivars, index, 0, 'test');
    const accepts = condition(ivars, cmp, value, 'test');
    this.heap.window.flushLocalAll();
    return this.ordered(accepts(ivars[index]));
  }

  /** Whether all elements compare as asked. */
  testAll<T extends TypedArray>(ivars: T, cmp: Cmp, value: ElementOf<T>, status?: ArrayLike<number>): boolean {
    const watch = this.watch(ivars, cmp, value, status, 'testAll');
    return this.findSome(watch).length === watch.indices.length;
  }

  /** The index of an element that compares as asked, or -1. */
  testAny<T extends TypedArray>(ivars: T, cmp: Cmp, value: ElementOf<T>, status?: ArrayLike<number>): number {
    return this.pick(this.findSome(this.watch(ivars, cmp, value, status, 'testAny')));
  }

  /** The indices of the elements that compare as asked. */
  testSome<T extends TypedArray>(ivars: T, cmp: Cmp, value: ElementOf<T>, status?: ArrayLike<number>): number[] {
    return this.findSome(this.watch(ivars, cmp, value, status, 'testSome'));
  }

  private watch(ivars: TypedArray, cmp: Cmp, value: Value, status: ArrayLike<number> | undefined, call: string): Watch {
    this.heap.locate(ivars, 0, call);
    const accepts = condition(ivars, cmp, value, call);
    if (status !== undefined && status?.length !== ivars.length) {
      const remedy = `Pass an array with an entry for each of the ${ivars.length} elements, or nothing.`;
      throw new MpiError('MPI_ERR_ARG', `The status is ${show(status)}.`, remedy, { call });
    }
    return { indices: [...ivars.keys()].filter((i) => !status?.[i]), holds: (index) => accepts(ivars[index]) };
  }

  private awaitSome({ indices, holds }: Watch): number[] {
    let found: number[] = [];
    if (indices.length > 0) this.heap.window.waitUntil(() => (found = indices.filter(holds)).length > 0);
    return this.ordered(found);
  }

  private findSome({ indices, holds }: Watch): number[] {
    this.heap.window.flushLocalAll();
    return this.ordered(indices.filter(holds));
  }

  /** OpenSHMEM asks that repeated calls return, in time, every index that stays true. */
  private pick(found: readonly number[]): number {
    return found[Math.floor(Math.random() * found.length)] ?? -1;
  }

  /** Keeps the caller's later loads, of the data that a flag announces, behind the load of the flag. */
  private ordered<T>(seen: T): T {
    this.heap.window.sync();
    return seen;
  }
}

function condition(array: TypedArray, cmp: Cmp, value: Value, call: string): (element: Value) => boolean {
  const compare = COMPARISONS.get(cmp);
  if (compare === undefined) {
    const remedy = `Pass one of ${[...COMPARISONS.keys()].join(', ')}, after the array and any index.`;
    throw new MpiError('MPI_ERR_ARG', `The comparison is ${show(cmp)}.`, remedy, { call });
  }
  const cells = cellsFor(array);
  const stored = cells.fill(cells.compare, value, call)[0];
  // Rounded as the array would hold it, or 0.1 could never equal an element of a Float32Array.
  const wanted = array[Symbol.toStringTag] === 'Float32Array' ? stored : value;
  return (element) => compare(element, wanted);
}
