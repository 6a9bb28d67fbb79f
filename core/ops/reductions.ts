// Binds an operator to a datatype.
import { endianness } from 'node:os';
import type { Reduction } from '../contracts/algorithm.js';
import { Datatype } from '../datatypes/datatype.js';
import { MpiError } from '../errors.js';
import type { Region } from '../memory/region.js';
import type { TypedArray, TypedArrayClass } from '../memory/typed-array.js';
import { addDoubles, BIGINT_LOOPS, COMPLEX_LOOPS, FLOAT_LOOPS, INTEGER_LOOPS, type Loop, type Loops } from './loops.js';
import { combineBySimd } from './simd.js';

export type PredefinedName =
  ('SUM' | 'PROD' | 'MAX' | 'MIN') | ('LAND' | 'LOR' | 'LXOR' | 'BAND' | 'BOR' | 'BXOR') | ('MAXLOC' | 'MINLOC');

type Reader = (view: DataView, at: number) => number | bigint;

/** About where copying operands to WebAssembly starts to pay. */
const BULK_ELEMENTS = 256;
const LITTLE = endianness() === 'LE';
const READERS: Record<string, Reader> = {
  INT16: (view, at) => view.getInt16(at, LITTLE),
  INT32: (view, at) => view.getInt32(at, LITTLE),
  INT64: (view, at) => view.getBigInt64(at, LITTLE),
  FLOAT32: (view, at) => view.getFloat32(at, LITTLE),
  FLOAT64: (view, at) => view.getFloat64(at, LITTLE),
};

export function loopsFor(element: Datatype): Loops<never> {
  if (element.arrayClass === undefined) return {};
  if (element.name.startsWith('COMPLEX')) return COMPLEX_LOOPS;
  if (element.name.startsWith('FLOAT')) return FLOAT_LOOPS;
  return element.size === 8 ? BIGINT_LOOPS : INTEGER_LOOPS;
}

function viewOf({ data, start, bytes }: Region, View: TypedArrayClass): TypedArray {
  return new View(data.buffer, data.byteOffset + start, bytes / View.BYTES_PER_ELEMENT);
}

/** Combines long vectors in a way that costs more to start than a plain loop. False if it cannot. */
type Bulk = (input: Region, inout: Region) => boolean;

function bulkFor(name: PredefinedName, element: Datatype, View: TypedArrayClass): Bulk {
  if (name === 'SUM' && View === Float64Array) {
    return (input, inout) => {
      addDoubles(viewOf(input, View) as Float64Array, viewOf(inout, View) as Float64Array);
      return true;
    };
  }
  if (name === 'PROD' && element.name.startsWith('COMPLEX')) return () => false;
  const kernel = `${name} ${(View as Float64ArrayConstructor).name}`;
  return (input, inout) => combineBySimd(kernel, input, inout);
}

class LoopReduction implements Reduction {
  readonly commutative = true;
  private readonly width: number;

  constructor(
    readonly itemBytes: number,
    private readonly View: TypedArrayClass,
    private readonly loop: Loop<TypedArray>,
    private readonly bulk: Bulk,
  ) {
    this.width = View.BYTES_PER_ELEMENT;
  }

  apply(input: Region, inout: Region): void {
    const { View, width } = this;
    const count = inout.bytes / width;
    if (count >= BULK_ELEMENTS && this.bulk(input, inout)) return;
    if (input.data instanceof View && inout.data instanceof View) {
      this.loop(input.data, input.start / width, inout.data, inout.start / width, count);
    } else this.loop(viewOf(input, View), 0, viewOf(inout, View), 0, count);
  }
}

/** Packed pairs are not aligned, so they are read through a DataView. */
function locationReduction(pair: Datatype, greatest: boolean): Reduction {
  const [value, index] = pair.name.split('_') as ['INT32', 'INT32'];
  const [readValue, readIndex, indexAt] = [READERS[value], READERS[index], Datatype[value].size];
  const open = ({ data, start, bytes }: Region): DataView => new DataView(data.buffer, data.byteOffset + start, bytes);
  return {
    itemBytes: pair.size,
    commutative: true,
    apply(input, inout) {
      const [a, b] = [open(input), open(inout)];
      for (let at = 0; at < inout.bytes; at += pair.size) {
        const [x, y] = [readValue(a, at), readValue(b, at)];
        // A NaN wins, as it does in MAX and MIN, or the result would depend on the order.
        const tied = x === y || (x !== x && y !== y);
        const wins = tied
          ? readIndex(a, at + indexAt) < readIndex(b, at + indexAt)
          : x !== x || (greatest ? x > y : x < y);
        if (wins) for (let k = at; k < at + pair.size; k += 2) b.setUint16(k, a.getUint16(k));
      }
    },
  };
}

export function predefinedReduction(name: PredefinedName, type: Datatype, call: string): Reduction {
  const { element } = type;
  if (type.size === 0) return { itemBytes: 1, commutative: true, apply: () => undefined };
  const locates = name.endsWith('LOC');
  if (element !== undefined && locates && !element.arrayClass) return locationReduction(element, name === 'MAXLOC');
  const loop = element && loopsFor(element)[name];
  if (element && loop) {
    const View = element.arrayClass!;
    return new LoopReduction(element.size, View, loop as Loop<TypedArray>, bulkFor(name, element, View));
  }
  const remedy = locates
    ? 'Give the buffer a pair type, such as Datatype.FLOAT64_INT32.'
    : 'Use a type that it is defined on, or make an operator with Op.create.';
  throw new MpiError('MPI_ERR_OP', `${name} is not defined on ${type.name}.`, remedy, { call });
}

export function userReduction(
  combine: (input: TypedArray, inout: TypedArray, type: Datatype) => void,
  commutative: boolean,
  type: Datatype,
): Reduction {
  const View = type.element?.arrayClass ?? Uint8Array;
  const reduction: Reduction = {
    itemBytes: Math.max(type.size, 1),
    commutative,
    apply(input, inout) {
      if (inout.bytes > 0) combine(viewOf(input, View), viewOf(inout, View), type);
    },
  };
  userReductions.add(reduction);
  return reduction;
}

const userReductions = new WeakSet<Reduction>();

/** Whether applying a reduction calls the program's code. */
export function isUserReduction(reduction: Reduction | undefined): boolean {
  return reduction !== undefined && userReductions.has(reduction);
}
