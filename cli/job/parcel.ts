// Gets a value ready for another thread, so that its typed arrays are copied no more than they must be.
import { types } from 'node:util';
import { MpiError, show } from '../../core/errors.js';
import { weighed } from '../../plugins/launchers/threads/ballast.js';
import { decode, encode } from './encoding.js';
import { contentsOf, replaceIn } from './value-graph.js';

// A registered symbol, since a rank's start-up code is bundled apart from the library.
const MARK = Symbol.for('tsmpi.transfer');
const WIDEST_ELEMENT = 8;

/** A value as it travels. */
export interface Parcel {
  value: unknown;
  /** The shared buffers in it that the sender has not sent before. Both sides' collectors must feel their weight. */
  unseen: ArrayBufferLike[];
  /** Takes the place of the value between processes. */
  bytes?: Uint8Array;
}

interface Passage {
  /** Whether the sender will never run again. */
  givesUpAll?: boolean;
  /** Whether the value goes to another process, which shares no memory. */
  leavesProcess?: boolean;
}

interface Wrapped {
  parcel: Parcel;
  /** The buffers that the sender gives up. */
  movable: ArrayBuffer[];
}

type ViewClass = (new (buffer: ArrayBuffer, offset: number, length: number) => object) & { BYTES_PER_ELEMENT?: number };

const sentBefore = new WeakSet<ArrayBufferLike>();

/**
 * Marks a typed array or an `ArrayBuffer` in a job's data or result, so that its memory is moved and not copied. The
 * sender's array is then left empty. An array that is only part of its buffer is still copied, and one in shared
 * memory stays shared.
 *
 * @example
 * ```ts
 * await pool.launch({ program, dataPerRank: blocks.map(transfer) });
 * ```
 * @returns Its argument.
 * @group Programs
 */
export function transfer<T extends ArrayBufferView | ArrayBufferLike>(array: T): T {
  if (!ArrayBuffer.isView(array) && !types.isAnyArrayBuffer(array)) {
    const remedy = 'Call it on each typed array or ArrayBuffer, and not on what holds them.';
    throw new MpiError('MPI_ERR_ARG', `The array is ${show(array)}.`, remedy, { call: 'transfer' });
  }
  return Object.defineProperty(array, MARK, { value: true });
}

export function wrap(value: unknown, { givesUpAll, leavesProcess }: Passage): Wrapped {
  const parcel: Parcel = { value, unseen: [] };
  const movable: ArrayBuffer[] = [];
  const { containers, holders } = contentsOf(value);
  const cuts = new Map<object, object>();
  for (const [buffer, held] of holders) {
    if (types.isSharedArrayBuffer(buffer)) {
      if (leavesProcess) cutOut(buffer, held.filter(ArrayBuffer.isView), cuts);
      else if (!sentBefore.has(buffer)) {
        parcel.unseen.push(weighed(buffer));
        sentBefore.add(buffer);
      }
      continue;
    }
    const whole = held.filter(({ byteLength }) => byteLength === buffer.byteLength);
    if (whole.length === 0) for (const copy of cutOut(buffer, held as ArrayBufferView[], cuts)) movable.push(copy);
    else if (givesUpAll || whole.some((holder) => MARK in holder)) movable.push(buffer);
  }
  if (cuts.size > 0) parcel.value = replaceIn(value, containers, cuts);
  return { parcel: leavesProcess ? { value: undefined, unseen: [], bytes: encode(parcel.value) } : parcel, movable };
}

/** Takes the value out of a parcel that has arrived. */
export function unwrap({ value, unseen, bytes }: Parcel): unknown {
  unseen.forEach(weighed);
  return bytes ? decode(bytes) : value;
}

/** Copies just the stretches of a buffer that views cover, and makes new views there. Those that overlap still do. */
function cutOut(buffer: ArrayBufferLike, views: ArrayBufferView[], cuts: Map<object, object>): ArrayBuffer[] {
  const stretches: { start: number; end: number; views: ArrayBufferView[] }[] = [];
  for (const view of views.sort((a, b) => a.byteOffset - b.byteOffset)) {
    const { byteOffset, byteLength } = view;
    if (byteOffset >= (stretches.at(-1)?.end ?? 0)) stretches.push({ start: byteOffset, end: 0, views: [] });
    const stretch = stretches.at(-1)!;
    stretch.end = Math.max(stretch.end, byteOffset + byteLength);
    stretch.views.push(view);
  }
  return stretches.map(({ start, end, views }) => {
    // Views of different types keep their alignment only if the copy does.
    const padding = views.length > 1 ? start % WIDEST_ELEMENT : 0;
    const copy = new Uint8Array(padding + end - start);
    copy.set(new Uint8Array(buffer, start, end - start), padding);
    for (const view of views) {
      const Class: ViewClass = Reflect.get(globalThis, Reflect.get(view, Symbol.toStringTag));
      const length = view.byteLength / (Class.BYTES_PER_ELEMENT ?? 1);
      cuts.set(view, new Class(copy.buffer, padding + view.byteOffset - start, length));
    }
    return copy.buffer;
  });
}
