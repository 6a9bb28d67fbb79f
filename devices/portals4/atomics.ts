// The atomic operations of the interface. One runs whole within the handling of one frame, so none can interleave.
import { copyBytes, Memory, Region, type TypedArray, type TypedArrayClass } from '../../core/index.js';
import { refuse } from '../portals/api/arguments.js';
import type { AtomicUnit } from '../portals/nic/nic.js';
import { atomicOf, Kind, kindOf, NO_BYTES } from '../portals/nic/wire.js';
import type { AtomicOptions } from './options.js';

/** The most bytes in one atomic operation. It fits a frame of any fabric. */
export const MAX_ATOMIC_BYTES = 4096;

/** Elements are numbers or bigints, and the same operators serve both. */
type Combine = (target: number, value: number, operand: number) => number | boolean;

const OPERATIONS = {
  min: (target, value) => (value < target ? value : target),
  max: (target, value) => (value > target ? value : target),
  sum: (target, value) => target + value,
  prod: (target, value) => target * value,
  swap: (_, value) => value,
  compareSwap: (target, value, operand) => (target === operand ? value : target),
  maskedSwap: (target, value, mask) => (value & mask) | (target & ~mask),
  band: (target, value) => target & value,
  bor: (target, value) => target | value,
  bxor: (target, value) => target ^ value,
  land: (target, value) => Boolean(target) && Boolean(value),
  lor: (target, value) => Boolean(target) || Boolean(value),
  lxor: (target, value) => Boolean(target) !== Boolean(value),
} satisfies Record<AtomicOptions['op'], Combine>;

const OPERATION_NAMES = Object.keys(OPERATIONS);
const COMBINERS: readonly Combine[] = Object.values(OPERATIONS);
/** The operations from here on take only integers. */
const FIRST_INTEGER_OPERATION = OPERATION_NAMES.indexOf('maskedSwap');

/** The element types, the two kinds of float last. */
const ELEMENT_TYPES = [
  Int8Array,
  Uint8Array,
  Int16Array,
  Uint16Array,
  Int32Array,
  Uint32Array,
  BigInt64Array,
  BigUint64Array,
  Float32Array,
  Float64Array,
] as const;
const FIRST_FLOAT_TYPE = ELEMENT_TYPES.indexOf(Float32Array);

/** The code of an operation on elements of a class, as a route carries it. */
export function atomicCode(op: AtomicOptions['op'], Type: TypedArrayClass): number {
  return OPERATION_NAMES.indexOf(op) * 16 + ELEMENT_TYPES.findIndex((other) => other === Type);
}

/** Checks an operation, and gives its code in a route and its operand as header data. */
export function encodeAtomic(
  call: string,
  values: TypedArray,
  { op, operand }: AtomicOptions,
): { atomic: number; headerData: bigint } {
  const operation = OPERATION_NAMES.indexOf(op);
  const type = ELEMENT_TYPES.findIndex((Type) => values instanceof Type);
  if (operation < 0) refuse(call, `The op is ${String(op)}.`, `Give one of ${OPERATION_NAMES.join(', ')}.`);
  if (type < 0) refuse(call, 'The values are not an array of integers or floats.', 'Pass a typed array.');
  if (operation >= FIRST_INTEGER_OPERATION && type >= FIRST_FLOAT_TYPE) {
    refuse(call, `The op ${op} is given floats.`, 'Use an array of integers.');
  }
  if (values.byteLength > MAX_ATOMIC_BYTES) {
    refuse(call, `The values take ${values.byteLength} bytes.`, `Send at most ${MAX_ATOMIC_BYTES} at a time.`);
  }
  const bits = new BigUint64Array(1);
  if (op === 'compareSwap' || op === 'maskedSwap') {
    const element = new ELEMENT_TYPES[type](bits.buffer);
    if (typeof operand !== typeof element[0]) {
      refuse(call, `The operand is ${String(operand)}.`, `With these values, ${op} needs a ${typeof element[0]}.`);
    }
    element[0] = operand!;
  }
  return { atomic: atomicCode(op, ELEMENT_TYPES[type]), headerData: bits[0] };
}

/** Makes a rank's atomic unit. The operand of a conditional swap comes as the header data. */
export function atomicUnit(): AtomicUnit {
  const scratch = Memory.allocate(2 * MAX_ATOMIC_BYTES + 8);
  const views = ELEMENT_TYPES.map((Type) => new Type(scratch.u8.buffer as ArrayBuffer));
  return (message, memory, at) => {
    const type = atomicOf(message.route) % 16;
    const elements = views[type] as Int32Array;
    const width = elements.BYTES_PER_ELEMENT;
    const bytes = (message.accepted -= message.accepted % width);
    let combine = COMBINERS[atomicOf(message.route) >> 4];
    // A product of 32-bit integers can pass 2^53, and lose the low bits that are kept.
    if (combine === OPERATIONS.prod && width <= 4 && type < FIRST_FLOAT_TYPE) combine = Math.imul;

    message.data.pack(message.at, bytes, scratch, 0);
    const before =
      kindOf(message.route) === Kind.FetchAtomic ? Region.over(scratch.u8.slice(0, bytes), 0, bytes) : NO_BYTES;
    copyBytes(scratch.u8, MAX_ATOMIC_BYTES, memory.u8, at, bytes);
    scratch.i32[MAX_ATOMIC_BYTES / 2] = message.headerLow;
    scratch.i32[MAX_ATOMIC_BYTES / 2 + 1] = message.headerHigh;
    const values = MAX_ATOMIC_BYTES / width;
    for (let i = 0; i < bytes / width; i++) {
      // A typed array of either kind stores a boolean as 0 or 1.
      elements[i] = combine(elements[i], elements[values + i], elements[2 * values]) as number;
    }
    message.data.unpack(message.at, bytes, scratch, 0);
    return before;
  };
}
