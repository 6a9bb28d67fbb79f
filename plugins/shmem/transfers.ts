import type { TypedArray } from '../../core/index.js';
import { cellsFor, checkPair, checkRoom, stridedPair, type ElementOf } from './elements.js';
import type { Heap } from './heap.js';

/**
 * The puts and gets of {@link Shmem}. The array that names the other PE's memory must be symmetric; the other may be
 * any array of the same class.
 * @group Programs
 */
export abstract class RemoteAccess {
  /** @internal */
  protected readonly heap: Heap;

  /** @internal */
  constructor(heap: Heap) {
    this.heap = heap;
  }

  /** Writes all of `source` to the start of a PE's `dest`. It returns when `source` may be reused. */
  put<T extends TypedArray>(dest: T, source: T, pe: number): void {
    this.startPut(dest, source, pe, 'put');
    this.heap.window.flushLocal(pe);
  }

  /** Starts a `put`. Leave `source` alone until `quiet`. */
  putNbi<T extends TypedArray>(dest: T, source: T, pe: number): void {
    this.startPut(dest, source, pe, 'putNbi');
  }

  /** Fills all of `dest` from the start of a PE's `source`. */
  get<T extends TypedArray>(dest: T, source: T, pe: number): void {
    this.startGet(dest, source, pe, 'get');
    this.heap.window.flushLocal(pe);
  }

  /** Starts a `get`. `dest` is filled by the end of the next `quiet`. */
  getNbi<T extends TypedArray>(dest: T, source: T, pe: number): void {
    this.startGet(dest, source, pe, 'getNbi');
  }

  /** Writes one element of a PE's `dest`. */
  p<T extends TypedArray>(dest: T, index: number, value: ElementOf<T>, pe: number): void {
    const { heap } = this;
    const at = heap.locateElement(dest, index, pe, 'p');
    const cells = cellsFor(dest);
    heap.window.put(cells.fill(cells.operand, value, 'p'), pe, at);
    heap.window.flushLocal(pe);
  }

  /** Reads one element of a PE's `source`. */
  g<T extends TypedArray>(source: T, index: number, pe: number): ElementOf<T> {
    const { heap } = this;
    const at = heap.locateElement(source, index, pe, 'g');
    const { result } = cellsFor(source);
    heap.window.get(result, pe, at);
    heap.window.flushLocal(pe);
    return result[0];
  }

  /** A `put` of `count` elements, which lie a stride apart on each side. Strides are in elements, from 1. */
  iput<T extends TypedArray>(
    dest: T,
    source: T,
    destStride: number,
    sourceStride: number,
    count: number,
    pe: number,
  ): void {
    const disp = this.heap.locate(dest, pe, 'iput');
    const [{ type }, from] = stridedPair(dest, source, destStride, sourceStride, count, 'iput');
    this.heap.window.put(from, pe, { disp, type, count });
    this.heap.window.flushLocal(pe);
  }

  /** A `get` of `count` elements, which lie a stride apart on each side. */
  iget<T extends TypedArray>(
    dest: T,
    source: T,
    destStride: number,
    sourceStride: number,
    count: number,
    pe: number,
  ): void {
    const disp = this.heap.locate(source, pe, 'iget');
    const [to, { type }] = stridedPair(dest, source, destStride, sourceStride, count, 'iget');
    this.heap.window.get(to, pe, { disp, type, count });
    this.heap.window.flushLocal(pe);
  }

  /** Makes this PE's updates to any one PE so far arrive before its later ones. It costs as much as `quiet`. */
  fence(): void {
    this.heap.admit('fence');
    this.heap.window.flushAll();
  }

  /** Blocks until all of this PE's puts, gets and atomics are complete, here and at their targets. */
  quiet(): void {
    this.heap.admit('quiet');
    this.heap.window.flushAll();
  }

  /** @internal */
  protected startPut(dest: TypedArray, source: TypedArray, pe: number, call: string): void {
    const at = this.heap.locate(dest, pe, call);
    checkPair(dest, source, call);
    checkRoom(dest, source.length, 'destination', call);
    this.heap.window.put(source, pe, at);
  }

  private startGet(dest: TypedArray, source: TypedArray, pe: number, call: string): void {
    const at = this.heap.locate(source, pe, call);
    checkPair(dest, source, call);
    checkRoom(source, dest.length, 'source', call);
    this.heap.window.get(dest, pe, at);
  }
}
