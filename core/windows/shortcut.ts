import { Datatype } from '../datatypes/datatype.js';
import { copyFromMemory, copyToMemory } from '../memory/dense-copy.js';
import { Memory } from '../memory/memory.js';
import { typedArrayName, type TypedArray } from '../memory/typed-array.js';
import type { Loop, Loops } from '../ops/loops.js';
import { Op } from '../ops/op.js';
import { loopsFor } from '../ops/reductions.js';
import { plainAccesses, type Control } from './control.js';

/** A `Memory` spans no more. */
const REACH = 2 ** 31 - 16;
/** Longer accumulates go piece by piece, so that the guard is never held for long. */
const MOST_ELEMENTS = 64;

/** The window's memory as elements of one class. */
interface Lane {
  readonly name: string;
  readonly view: TypedArray;
  readonly shift: number;
  readonly isInteger: boolean;
  readonly loops: Loops<TypedArray>;
  /** The latest operator, and its loop if it has one. */
  op: Op | undefined;
  loop: Loop<TypedArray> | undefined;
}

function loopOf(lane: Lane, op: Op): Loop<TypedArray> | undefined {
  return op === lane.op ? lane.loop : findLoop(lane, op);
}

function findLoop(lane: Lane, op: Op): Loop<TypedArray> | undefined {
  lane.op = op;
  return (lane.loop = op instanceof Op ? lane.loops[op.name] : undefined);
}

const replace: Loop<TypedArray> = (a, i, b, j, n) => {
  for (let k = 0; k < n; k++) b[j + k] = a[i + k];
};

/**
 * The common operations on a part of a window that this rank can address, without allocating anything. Each takes
 * unchecked arguments, and returns false, having done nothing, unless they are plain typed arrays and all is in order.
 */
export class Shortcut {
  private readonly memory: Memory;
  /** Where the window begins and ends in `memory`. */
  private readonly base: number;
  private readonly end: number;
  private readonly unit: number;
  private readonly lanes = new Map<string, Lane>();
  private lane: Lane;

  constructor(
    data: TypedArray,
    unit: number,
    private readonly control: Control,
  ) {
    // As small integers, which V8 passes around without allocating.
    this.unit = Math.min(unit, REACH + 8) | 0;
    this.base = (data.byteOffset % 8) | 0;
    this.end = (this.base + Math.min(data.byteLength, REACH)) | 0;
    this.memory = new Memory(data.buffer, data.byteOffset - this.base, this.end);
    this.lane = this.laneOf(typedArrayName(data)!, data);
  }

  put(buf: TypedArray, disp: number): boolean {
    if (typedArrayName(buf) === undefined) return false;
    const bytes = buf.length * buf.BYTES_PER_ELEMENT;
    const at = this.locate(disp, bytes);
    if (at < 0) return false;
    plainAccesses.unordered = true;
    copyToMemory(buf, 0, bytes, this.memory, at);
    this.control.changed();
    return true;
  }

  get(buf: TypedArray, disp: number): boolean {
    if (typedArrayName(buf) === undefined) return false;
    const bytes = buf.length * buf.BYTES_PER_ELEMENT;
    const at = this.locate(disp, bytes);
    if (at < 0) return false;
    plainAccesses.unordered = true;
    copyFromMemory(buf, 0, bytes, this.memory, at);
    return true;
  }

  accumulate(buf: TypedArray, disp: number, op: Op): boolean {
    const index = this.indexOf(buf, disp);
    const { lane, control } = this;
    const loop = loopOf(lane, op);
    if (index < 0 || loop === undefined || buf.length > MOST_ELEMENTS || op === Op.NO_OP) return false;
    control.enter();
    loop(buf, 0, lane.view, index, buf.length);
    control.leave();
    control.changed();
    return true;
  }

  fetchAndOp(buf: TypedArray, result: TypedArray, disp: number, op: Op): boolean {
    const index = this.indexOf(result, disp);
    const { lane, control } = this;
    const loop = loopOf(lane, op);
    if (index < 0 || loop === undefined || result.length !== 1 || !this.isOne(buf)) return false;
    control.enter();
    const old = lane.view[index];
    loop(buf, 0, lane.view, index, 1);
    control.leave();
    result[0] = old;
    control.changed();
    return true;
  }

  compareAndSwap(buf: TypedArray, compare: TypedArray, result: TypedArray, disp: number): boolean {
    const index = this.indexOf(result, disp);
    const { lane, control } = this;
    if (index < 0 || !lane.isInteger || result.length !== 1 || !this.isOne(buf) || !this.isOne(compare)) return false;
    control.enter();
    const old = lane.view[index];
    if (old === compare[0]) lane.view[index] = buf[0];
    control.leave();
    result[0] = old;
    control.changed();
    return true;
  }

  /** The byte of `memory` that a displacement names, or -1. */
  private locate(disp: number, bytes: number): number {
    if (typeof disp !== 'number' || (disp | 0) !== disp || disp < 0) return -1;
    const at = this.base + disp * this.unit;
    return at + bytes <= this.end ? at | 0 : -1;
  }

  /** Selects the lane of an array's class, and gives the element of it that a displacement names, or -1. */
  private indexOf(array: TypedArray, disp: number): number {
    const name = typedArrayName(array);
    if (name !== this.lane.name && !this.changeLane(name, array)) return -1;
    const { shift } = this.lane;
    const at = this.locate(disp, array.length * (1 << shift));
    return at >= 0 && (at & ((1 << shift) - 1)) === 0 ? at >> shift : -1;
  }

  private changeLane(name: string | undefined, sample: TypedArray): boolean {
    if (name !== undefined) this.lane = this.lanes.get(name) ?? this.laneOf(name, sample);
    return name !== undefined;
  }

  private isOne(array: TypedArray): boolean {
    return typedArrayName(array) === this.lane.name && array.length === 1;
  }

  private laneOf(name: string, sample: TypedArray): Lane {
    const type = Datatype.of(sample);
    const { buffer, byteOffset } = this.memory.u8;
    const lane = {
      name,
      view: new type.arrayClass!(buffer, byteOffset, Math.floor(this.end / type.size)),
      shift: Math.log2(type.size) | 0,
      isInteger: !name.startsWith('Float'),
      loops: { ...(loopsFor(type) as Loops<TypedArray>), REPLACE: replace, NO_OP: () => undefined },
      op: undefined,
      loop: undefined,
    };
    this.lanes.set(name, lane);
    return lane;
  }
}
