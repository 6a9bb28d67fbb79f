// The toolkit of "Processing MPI Datatypes Outside MPI": a type's layout, for code that is not a copy.
import { show } from '../errors.js';
import { Arguments } from './arguments.js';
import { repeat, type Loop } from './dataloop.js';
import type { Datatype } from './datatype.js';
import { checkOptions, checkRange, type ByteRange } from './ranges.js';
import { walk, type Action } from './walk.js';

/** A gibibyte of offsets and lengths. */
const MOST_BLOCKS = 2 ** 26;

/**
 * A number of items, and the part of their packed stream to process.
 * @group Programs
 */
export interface ItemRange extends ByteRange {
  /** How many items. @default 1 */
  readonly count?: number;
}

/**
 * What to flatten, and when to stop.
 * @group Programs
 */
export interface FlattenOptions extends ItemRange {
  /** The most blocks to return, up to 2^26. Without it, a range with more than that is an error. */
  readonly maxBlocks?: number;
}

/**
 * Runs of adjacent bytes, in type-map order.
 * @group Programs
 */
export interface FlatBlocks {
  /** Where each begins, in bytes from the first item's origin. */
  readonly offsets: Float64Array;
  /** The length of each in bytes, which is never 0. */
  readonly lengths: Float64Array;
  /** The position in the packed stream after the last block. Pass it as `start` to go on. */
  readonly end: number;
}

/**
 * Receives the data of a type in type-map order. An offset counts bytes from the first item's origin, a position counts
 * bytes of the packed stream, and an element is a predefined scalar or complex type. Return false to stop.
 * @group Programs
 */
export interface DatatypeVisitor {
  /** Takes `length` adjacent bytes of one element type. */
  block(offset: number, length: number, element: Datatype, position: number): boolean | void;
  /** Takes `count` such blocks, `stride` bytes apart. Without this method, each goes to `block`. */
  vector?(
    offset: number,
    length: number,
    element: Datatype,
    position: number,
    count: number,
    stride: number,
  ): boolean | void;
}

/** A checked range of the stream of some items. */
class Stream {
  readonly start: number;
  readonly end: number;
  private readonly loop: Loop;
  private readonly first: number;

  constructor(check: Arguments, type: Datatype, range: ItemRange, form: 'layout' | 'typedLayout') {
    const { first, loop } = type[form];
    checkOptions(check, range);
    this.loop = repeat(check.count('count', range.count ?? 1), type.extent, loop);
    this.first = first;
    check.exact(this.loop.size, this.loop.high - this.loop.low, first + this.loop.low, first + this.loop.high);
    [this.start, this.end] = checkRange(check, range, this.loop.size);
  }

  walk(action: Action): void {
    if (this.start < this.end) walk(this.loop, this.first, this.start, this.end, action);
  }

  /** Counts the runs, or at least `enough` of them. Regular parts are counted by arithmetic. */
  countRuns(enough = Infinity): number {
    let runs = 0;
    let end = NaN;
    const add = (offset: number, more: number, moreEnd: number): true => {
      runs += offset === end ? more - 1 : more;
      end = moreEnd;
      action.stopped = runs >= enough;
      return true;
    };
    const action: Action = {
      block: (offset, length) => add(offset, 1, offset + length),
      copies(child, offset, stride, count) {
        const whole = repeat(count, stride, child);
        return add(offset, whole.runs, offset + whole.end);
      },
      parts({ offsets, parts }, offset, first, last) {
        for (let i = first; i < last && !action.stopped; i++) {
          add(offset + offsets[i], parts[i].runs, offset + offsets[i] + parts[i].end);
        }
        return true;
      },
    };
    this.walk(action);
    return runs;
  }
}

export function countBlocks(type: Datatype, range: ItemRange): number {
  return new Stream(new Arguments('countBlocks'), type, range, 'layout').countRuns();
}

export function flatten(type: Datatype, options: FlattenOptions): FlatBlocks {
  const check = new Arguments('flatten');
  const stream = new Stream(check, type, options, 'layout');
  const { maxBlocks } = options;
  const most = maxBlocks === undefined ? Infinity : check.integer('maxBlocks', maxBlocks, 1, MOST_BLOCKS);
  const total = Math.min(stream.countRuns(most), most);
  if (total > MOST_BLOCKS) {
    const remedy = 'Set maxBlocks, and go on from the end that each call returns.';
    check.fail(`The range has ${total} blocks, over the limit of ${MOST_BLOCKS}.`, remedy, 'MPI_ERR_NO_MEM');
  }
  const offsets = new Float64Array(total);
  const lengths = new Float64Array(total);
  let last = -1;
  let end = stream.start;
  stream.walk({
    stopped: false,
    block(offset, length) {
      if (last < 0 || offset !== offsets[last] + lengths[last]) {
        this.stopped = last + 1 === total;
        if (this.stopped) return;
        offsets[++last] = offset;
      }
      lengths[last] += length;
      end += length;
    },
  });
  return { offsets, lengths, end };
}

export function visit(type: Datatype, visitor: DatatypeVisitor, range: ItemRange): number {
  const check = new Arguments('visit');
  const stream = new Stream(check, type, range, 'typedLayout');
  if (typeof visitor?.block !== 'function' || (visitor.vector !== undefined && typeof visitor.vector !== 'function')) {
    check.fail(
      `The visitor is ${show(visitor)}.`,
      'Pass an object with a block method, and optionally a vector method.',
    );
  }
  let position = stream.start;
  stream.walk({
    stopped: false,
    block(offset, length, element) {
      this.stopped = visitor.block(offset, length, element!, position) === false;
      position += length;
    },
    copies(child, offset, stride, count) {
      if (child.kind !== 'block' || !visitor.vector) return false;
      this.stopped = visitor.vector(offset, child.size, child.element!, position, count, stride) === false;
      position += count * child.size;
      return true;
    },
  });
  return position;
}
