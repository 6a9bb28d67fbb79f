import { show } from '../errors.js';
import { typedArrayName, type TypedArray, type TypedArrayClass } from '../memory/typed-array.js';
import { Arguments, type Integers } from './arguments.js';
import { distribute, range, selected, type ArrayOrder, type Distribution } from './array-shapes.js';
import type { DatatypeContents, DatatypeEnvelope } from './contents.js';
import { Block, type Layout } from './dataloop.js';
import { alignmentOf, bounded, listed, padded, strided, type Shape } from './shapes.js';
import { Tiling } from './tiling.js';
import { countBlocks, flatten, visit } from './toolkit.js';
import type { DatatypeVisitor, FlatBlocks, FlattenOptions, ItemRange } from './toolkit.js';
import { elementsBefore } from './walk.js';

const DEEPEST_NESTING = 128;

/**
 * Describes where data lies in a buffer, and of which types it is. Immutable: there is nothing to commit or free.
 * Types work without `init`.
 * @group Programs
 */
export class Datatype {
  /** A byte with no numeric meaning. */
  static readonly BYTE = this.basic('BYTE', Uint8Array);
  /** The element of an `Int8Array`. */
  static readonly INT8 = this.basic('INT8', Int8Array);
  /** The element of a `Uint8Array`, a `Uint8ClampedArray` or a `Buffer`. */
  static readonly UINT8 = this.basic('UINT8', Uint8Array);
  /** The element of an `Int16Array`. */
  static readonly INT16 = this.basic('INT16', Int16Array);
  /** The element of a `Uint16Array`. */
  static readonly UINT16 = this.basic('UINT16', Uint16Array);
  /** The element of an `Int32Array`. */
  static readonly INT32 = this.basic('INT32', Int32Array);
  /** The element of a `Uint32Array`. */
  static readonly UINT32 = this.basic('UINT32', Uint32Array);
  /** The element of a `BigInt64Array`. */
  static readonly INT64 = this.basic('INT64', BigInt64Array);
  /** The element of a `BigUint64Array`. */
  static readonly UINT64 = this.basic('UINT64', BigUint64Array);
  /** The element of a `Float32Array`. */
  static readonly FLOAT32 = this.basic('FLOAT32', Float32Array);
  /** The element of a `Float64Array`. */
  static readonly FLOAT64 = this.basic('FLOAT64', Float64Array);
  /** A real and an imaginary part in a `Float32Array`. */
  static readonly COMPLEX64 = this.basic('COMPLEX64', Float32Array, 2);
  /** A real and an imaginary part in a `Float64Array`. */
  static readonly COMPLEX128 = this.basic('COMPLEX128', Float64Array, 2);
  /** A value and an index for `MINLOC` and `MAXLOC`, 8 bytes apart from the next pair. */
  static readonly FLOAT32_INT32 = this.pair(this.FLOAT32, this.INT32);
  /** A value and an index, padded to 16 bytes. */
  static readonly FLOAT64_INT32 = this.pair(this.FLOAT64, this.INT32);
  /** A value and an index, padded to 16 bytes. */
  static readonly INT64_INT32 = this.pair(this.INT64, this.INT32);
  /** A value and an index in an `Int32Array`. */
  static readonly INT32_INT32 = this.pair(this.INT32, this.INT32);
  /** A value at byte 0 and an index at byte 4. */
  static readonly INT16_INT32 = this.pair(this.INT16, this.INT32);
  /** A value and an index in a `Float64Array`. */
  static readonly FLOAT64_FLOAT64 = this.pair(this.FLOAT64, this.FLOAT64);

  /** The name of a predefined type, or a short description such as `vector(FLOAT64)`. */
  readonly name: string;
  /** The bytes of data in one item, without gaps. */
  readonly size: number;
  /** The lower bound, in bytes from an item's origin. */
  readonly lb: number;
  /** The distance in bytes from one item's origin to the next. */
  readonly extent: number;
  /** The offset of the lowest byte of data, whatever the bounds. */
  readonly trueLb: number;
  /** The distance from the lowest byte of data to just past the highest. */
  readonly trueExtent: number;
  /** Whether any count of items is one ascending run of bytes from `trueLb`. */
  readonly dense: boolean;
  /** The one predefined type that all the data is made of; undefined if it is mixed, or there is none. */
  readonly element: Datatype | undefined;
  /** The typed array that holds a predefined scalar or complex type; undefined for all others. */
  readonly arrayClass: TypedArrayClass | undefined;
  /** @internal Whether the bounds were set, and so override those of plain data beside them. */
  readonly marked: boolean;
  /** @internal The multiple that a struct holding this type is padded to. */
  readonly alignment: number;
  /** @internal The dataloop for moving bytes, whose blocks merge across element types. */
  readonly layout: Layout;
  readonly #depth: number;
  readonly #contents: DatatypeContents;
  readonly #shape: Shape;
  #typedLayout: Layout | undefined;

  private constructor(check: Arguments, contents: DatatypeContents, shape: Shape, arrayClass?: TypedArrayClass) {
    const named = contents.combiner === 'named';
    const given = named ? [] : typesAmong(contents.args);
    this.#depth = given.reduce((deepest, type) => Math.max(deepest, type.#depth + 1), named ? 0 : 1);
    if (this.#depth > DEEPEST_NESTING) {
      check.fail(
        `The type nests over ${DEEPEST_NESTING} constructors.`,
        'Use one indexed or struct type for a list.',
        'MPI_ERR_TYPE',
      );
    }
    this.#contents = contents;
    this.#shape = shape;
    this.layout = shape.compile((part) => part.layout);
    const { first, loop } = this.layout;
    const filled = loop.size > 0 ? shape.parts.filter((part) => part.size > 0) : [];
    const element = filled.every((part) => part.element === filled[0].element) ? filled[0]?.element : undefined;
    this.name = named ? contents.args[0] : `${contents.combiner}(${element?.name ?? (loop.size ? 'mixed' : 'empty')})`;
    this.size = loop.size;
    // Adding 0 turns the -0 of a product into 0.
    this.lb = shape.lb + 0;
    this.extent = shape.ub - shape.lb + 0;
    this.trueLb = loop.size > 0 ? first + loop.low + 0 : 0;
    this.trueExtent = loop.high - loop.low;
    check.exact(this.size, this.lb, shape.ub, this.extent, this.trueLb, this.trueExtent, this.trueLb + this.trueExtent);
    this.dense = loop.size === 0 || (loop.runs === 1 && this.extent === loop.size);
    this.element = named ? this : element;
    this.arrayClass = arrayClass;
    this.marked = shape.marked;
    this.alignment = arrayClass?.BYTES_PER_ELEMENT ?? alignmentOf(filled);
    Object.freeze(this);
  }

  /** The predefined type of a typed array's elements. */
  static of(array: TypedArray): Datatype {
    const name = typedArrayName(array);
    // Every message asks, and the compiler can settle these comparisons but not a look-up.
    if (name === 'Float64Array') return Datatype.FLOAT64;
    if (name === 'Int32Array') return Datatype.INT32;
    if (name === 'Uint8Array') return Datatype.UINT8;
    return (
      BY_ARRAY_NAME.get(name) ??
      new Arguments('Datatype.of').fail(`No type matches ${show(array)}.`, 'Pass a typed array.', 'MPI_ERR_BUFFER')
    );
  }

  /** `count` consecutive items. */
  static contiguous(count: number, base: Datatype): Datatype {
    const check = checking('contiguous', base);
    const shape = strided(check, 1, check.count('count', count), 0, base);
    return new Datatype(check, { combiner: 'contiguous', args: [count, base] }, shape);
  }

  /** `count` blocks of `blockLength` items, whose starts are `stride` items apart. */
  static vector(count: number, blockLength: number, stride: number, base: Datatype): Datatype {
    return Datatype.strided('vector', count, blockLength, stride, base);
  }

  /** Like {@link vector}, with the stride in bytes. */
  static hvector(count: number, blockLength: number, stride: number, base: Datatype): Datatype {
    return Datatype.strided('hvector', count, blockLength, stride, base);
  }

  /** Blocks of `blockLengths[i]` items, each `displacements[i]` items from the origin. */
  static indexed(blockLengths: Integers, displacements: Integers, base: Datatype): Datatype {
    return Datatype.ragged('indexed', blockLengths, displacements, base);
  }

  /** Like {@link indexed}, with the displacements in bytes. */
  static hindexed(blockLengths: Integers, displacements: Integers, base: Datatype): Datatype {
    return Datatype.ragged('hindexed', blockLengths, displacements, base);
  }

  /** Like {@link indexed}, with one length for all blocks. */
  static indexedBlock(blockLength: number, displacements: Integers, base: Datatype): Datatype {
    return Datatype.even('indexedBlock', blockLength, displacements, base);
  }

  /** Like {@link indexedBlock}, with the displacements in bytes. */
  static hindexedBlock(blockLength: number, displacements: Integers, base: Datatype): Datatype {
    return Datatype.even('hindexedBlock', blockLength, displacements, base);
  }

  /** Blocks of `blockLengths[i]` items of `types[i]`, at byte `displacements[i]`. The extent is padded as in C. */
  static struct(blockLengths: Integers, displacements: Integers, types: readonly Datatype[]): Datatype {
    const check = new Arguments('Datatype.struct');
    const lengths = check.integers('blockLengths', blockLengths, 0);
    const offsets = check.integers('displacements', displacements, -Infinity, lengths.length);
    check.length('types', types, lengths.length);
    const parts = Array.from(types, (type, i) => checkType(check, `types[${i}]`, type));
    const shape = padded(listed(check, lengths, offsets, 1, parts));
    return new Datatype(check, { combiner: 'struct', args: [lengths, offsets, parts] }, shape);
  }

  /** The box of `subsizes` at `starts` in an array of `sizes`. Its extent is that of the whole array. */
  static subarray(sizes: Integers, subsizes: Integers, starts: Integers, order: ArrayOrder, base: Datatype): Datatype {
    const check = checking('subarray', base);
    const whole = check.integers('sizes', sizes, 1);
    const box = check.integers('subsizes', subsizes, 0, whole.length);
    const corner = check.integers('starts', starts, 0, whole.length);
    const selections = whole.map((size, i) => {
      check.integer(`subsizes[${i}]`, box[i], 0, size);
      return range(size, check.integer(`starts[${i}]`, corner[i], 0, size - box[i]), box[i]);
    });
    const shape = selected(check, selections, order, base);
    return new Datatype(check, { combiner: 'subarray', args: [whole, box, corner, order, base] }, shape);
  }

  /**
   * The share of `rank`, among `size` processes in a row-major `grid`, of a distributed array of `sizes`.
   * A block size of null is the default: 1 for `'cyclic'`, and the least that covers the dimension for `'block'`.
   */
  static darray(
    size: number,
    rank: number,
    sizes: Integers,
    distributions: readonly Distribution[],
    blockSizes: Integers | readonly (number | null)[],
    grid: Integers,
    order: ArrayOrder,
    base: Datatype,
  ): Datatype {
    const check = checking('darray', base);
    check.integer('rank', rank, 0, check.integer('size', size, 1) - 1, 'MPI_ERR_RANK');
    const whole = check.integers('sizes', sizes, 1);
    const processes = check.integers('grid', grid, 1, whole.length);
    check.length('distributions', distributions, whole.length);
    check.length('blockSizes', blockSizes, whole.length);
    const kinds = whole.map((_, i) => check.choice(`distributions[${i}]`, distributions[i], DISTRIBUTIONS));
    const blocks = whole.map((_, i) =>
      kinds[i] === 'none' || blockSizes[i] === null ? null : check.entry('blockSizes', blockSizes, i, 1),
    );
    const shape = selected(check, distribute(check, size, rank, whole, kinds, blocks, processes), order, base);
    return new Datatype(
      check,
      { combiner: 'darray', args: [size, rank, whole, kinds, blocks, processes, order, base] },
      shape,
    );
  }

  /** The data of `base` with another lower bound and extent, in bytes. The extent may be zero or negative. */
  static resized(base: Datatype, lb: number, extent: number): Datatype {
    const check = checking('resized', base);
    const shape = bounded(base, check.integer('lb', lb), check.integer('extent', extent), true);
    return new Datatype(check, { combiner: 'resized', args: [base, lb, extent] }, shape);
  }

  /** A distinct type with the same type map. */
  static dup(base: Datatype): Datatype {
    const check = checking('dup', base);
    return new Datatype(check, { combiner: 'dup', args: [base] }, bounded(base, base.lb, base.extent, base.marked));
  }

  /** Which constructor made this type. */
  getEnvelope(): DatatypeEnvelope {
    return { combiner: this.#contents.combiner, depth: this.#depth };
  }

  /** The constructor and a copy of the arguments that made this type. */
  getContents(): DatatypeContents {
    const { combiner, args } = this.#contents;
    return { combiner, args: args.map((arg) => (Array.isArray(arg) ? arg.slice() : arg)) } as DatatypeContents;
  }

  /**
   * The number of basic elements in the first `bytes` of packed items, as `MPI_Get_elements` counts them: a pair is two
   * and a complex number is one. Undefined if the bytes end inside an element.
   */
  elementsIn(bytes: number): number | undefined {
    new Arguments('elementsIn').count('bytes', bytes);
    if (this.size === 0) return bytes === 0 ? 0 : undefined;
    const { loop } = this.typedLayout;
    const elements = Math.floor(bytes / this.size) * loop.elements + elementsBefore(loop, bytes % this.size);
    return Number.isNaN(elements) ? undefined : elements;
  }

  /** Lists the bytes that items cover. Blocks that touch in type-map order are merged, across elements and items. */
  flatten(options: FlattenOptions = {}): FlatBlocks {
    return flatten(this, options);
  }

  /** How many blocks {@link flatten} gives for a range, without listing them. Regular parts take constant time. */
  countBlocks(range: ItemRange = {}): number {
    return countBlocks(this, range);
  }

  /**
   * Calls a visitor for the data of some items, with the type of each element. Blocks that touch may come separately.
   * @returns The position in the packed stream after the last data visited.
   */
  visit(visitor: DatatypeVisitor, range: ItemRange = {}): number {
    return visit(this, visitor, range);
  }

  /** Lays items end to end without limit, as a file view does. The first one's origin lies at the offset `origin`. */
  tiling(origin = 0): Tiling {
    return new Tiling(this, new Arguments('tiling').integer('origin', origin));
  }

  /** The type's name. */
  toString(): string {
    return this.name;
  }

  /** @internal Keeps the dataloop out of `console.log`. */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return `Datatype { ${this.name}, size: ${this.size}, lb: ${this.lb}, extent: ${this.extent} }`;
  }

  /** @internal The dataloop whose blocks each have one scalar or complex type: the type signature, compressed. */
  get typedLayout(): Layout {
    return (this.#typedLayout ??= this.arrayClass
      ? { first: 0, loop: new Block(this.size, this) }
      : this.#shape.compile((part) => part.typedLayout));
  }

  private static basic(name: string, arrayClass: TypedArrayClass, components = 1): Datatype {
    const layout = { first: 0, loop: new Block(components * arrayClass.BYTES_PER_ELEMENT) };
    const shape = { lb: 0, ub: layout.loop.size, marked: false, parts: [], compile: () => layout };
    return new this(new Arguments(name), { combiner: 'named', args: [name] }, shape, arrayClass);
  }

  private static pair(value: Datatype, index: Datatype): Datatype {
    const name = `${value.name}_${index.name}`;
    const check = new Arguments(name);
    const shape = padded(listed(check, 1, [0, Math.max(value.size, index.size)], 1, [value, index]));
    return new this(check, { combiner: 'named', args: [name] }, shape);
  }

  private static strided(
    combiner: 'vector' | 'hvector',
    count: number,
    length: number,
    stride: number,
    base: Datatype,
  ): Datatype {
    const check = checking(combiner, base);
    const bytes = check.integer('stride', stride) * (combiner === 'vector' ? base.extent : 1);
    const shape = strided(check, check.count('count', count), check.count('blockLength', length), bytes, base);
    return new Datatype(check, { combiner, args: [count, length, stride, base] }, shape);
  }

  private static ragged(combiner: 'indexed' | 'hindexed', lengths: Integers, at: Integers, base: Datatype): Datatype {
    const check = checking(combiner, base);
    const blockLengths = check.integers('blockLengths', lengths, 0);
    const offsets = check.integers('displacements', at, -Infinity, blockLengths.length);
    const shape = listed(check, blockLengths, offsets, combiner === 'indexed' ? base.extent : 1, base);
    return new Datatype(check, { combiner, args: [blockLengths, offsets, base] }, shape);
  }

  private static even(
    combiner: 'indexedBlock' | 'hindexedBlock',
    length: number,
    at: Integers,
    base: Datatype,
  ): Datatype {
    const check = checking(combiner, base);
    const offsets = check.integers('displacements', at);
    const unit = combiner === 'indexedBlock' ? base.extent : 1;
    const shape = listed(check, check.count('blockLength', length), offsets, unit, base);
    return new Datatype(check, { combiner, args: [length, offsets, base] }, shape);
  }
}

const DISTRIBUTIONS: readonly Distribution[] = ['block', 'cyclic', 'none'];

const BY_ARRAY_NAME = new Map<string | undefined, Datatype>([
  ['Int8Array', Datatype.INT8],
  ['Uint8Array', Datatype.UINT8],
  ['Uint8ClampedArray', Datatype.UINT8],
  ['Int16Array', Datatype.INT16],
  ['Uint16Array', Datatype.UINT16],
  ['Int32Array', Datatype.INT32],
  ['Uint32Array', Datatype.UINT32],
  ['BigInt64Array', Datatype.INT64],
  ['BigUint64Array', Datatype.UINT64],
  ['Float32Array', Datatype.FLOAT32],
  ['Float64Array', Datatype.FLOAT64],
]);

/** Returns `type` if it is a `Datatype`. */
export function checkType(check: Arguments, name: string, type: unknown): Datatype {
  if (type instanceof Datatype) return type;
  return check.fail(`${name} is ${show(type)}.`, 'Pass a Datatype, such as Datatype.FLOAT64.', 'MPI_ERR_TYPE');
}

/** Starts the checks of a constructor with its base type. */
function checking(combiner: string, base: Datatype): Arguments {
  const check = new Arguments(`Datatype.${combiner}`);
  checkType(check, 'base', base);
  return check;
}

function typesAmong(args: readonly unknown[]): Datatype[] {
  const last = args.at(-1);
  return Array.isArray(last) ? last : args.filter((arg) => arg instanceof Datatype);
}
