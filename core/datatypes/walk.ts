import type { List, Loop } from './dataloop.js';
import type { Datatype } from './datatype.js';

/** What to do with a loop's blocks. The optional methods take many at once, or return false to get them singly. */
export interface Action {
  /** Set to end the walk. */
  stopped?: boolean;
  block(offset: number, length: number, element: Datatype | undefined): void;
  /** `count` whole copies of `child`. */
  copies?(child: Loop, offset: number, stride: number, count: number): boolean;
  /** The whole parts from `first` up to `last` of a list at `offset`. */
  parts?(list: List, offset: number, first: number, last: number): boolean;
}

/**
 * Applies `action` to bytes [from, to) of the packed stream of a loop at `offset`; the range is not empty.
 * It seeks by division and binary search, so partial processing needs no saved state.
 */
export function walk(loop: Loop, offset: number, from: number, to: number, action: Action): void {
  if (action.stopped) return;
  if (loop.kind === 'block') action.block(offset + from, to - from, loop.element);
  else if (loop.kind === 'repeat') walkCopies(loop.child, offset, loop.stride, from, to, action);
  else walkList(loop, offset, from, to, action);
}

function walkCopies(child: Loop, offset: number, stride: number, from: number, to: number, action: Action): void {
  const { size } = child;
  let index = Math.floor(from / size);
  const start = index * size;
  if (from > start) {
    walk(child, offset + index++ * stride, from - start, Math.min(size, to - start), action);
    if (to - start <= size) return;
  }
  const last = Math.floor(to / size);
  if (index < last && !action.stopped && !action.copies?.(child, offset + index * stride, stride, last - index)) {
    for (; index < last && !action.stopped; index++) walk(child, offset + index * stride, 0, size, action);
  }
  if (to > last * size) walk(child, offset + last * stride, 0, to - last * size, action);
}

function walkList(list: List, offset: number, from: number, to: number, action: Action): void {
  const { offsets, parts, starts } = list;
  let index = from === 0 ? 0 : list.partAt(from);
  const start = starts[index];
  if (from > start) {
    walk(parts[index], offset + offsets[index], from - start, Math.min(parts[index].size, to - start), action);
    if (to <= starts[++index]) return;
  }
  const last = to === list.size ? parts.length : list.partAt(to);
  if (index < last && !action.stopped && !action.parts?.(list, offset, index, last)) {
    for (; index < last && !action.stopped; index++)
      walk(parts[index], offset + offsets[index], 0, parts[index].size, action);
  }
  if (to > starts[last]) walk(parts[last], offset + offsets[last], 0, to - starts[last], action);
}

/** The basic elements in the first `bytes` of a typed loop; NaN if they end inside one. */
export function elementsBefore(loop: Loop, bytes: number): number {
  let elements = 0;
  if (bytes > 0) {
    walk(loop, 0, 0, bytes, {
      block: (_offset, length, element) => void (elements += length % element!.size ? NaN : length / element!.size),
      copies(child, _offset, _stride, count) {
        elements += count * child.elements;
        return true;
      },
    });
  }
  return elements;
}
