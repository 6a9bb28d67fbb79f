// Data representations: how values lie in a file, if not as they do in memory.
import { Datatype, Memory, MpiError, packExternalInto, Region, unpackExternal } from '../../core/index.js';
import type { TypedArray } from '../../core/index.js';
import { refuse } from '../errors.js';
import { bufferOf, bytesOf } from './runs.js';

/**
 * A program's own format for the values in a file. An element is a predefined scalar or complex type.
 * @group Programs
 */
export interface DataRepresentation {
  /** How many bytes an element takes in the file. */
  sizeOf(element: Datatype): number;
  /** Fills `bytes` with the file's form of `values`, an array of the element's class. */
  encode(values: TypedArray, bytes: Uint8Array, element: Datatype): void;
  /** Fills `values` from the file's form. */
  decode(bytes: Uint8Array, values: TypedArray, element: Datatype): void;
}

const STAGE_BYTES = 64 * 1024;
const LARGEST_ELEMENT = 4096;
const LONGEST_ARRAY = 2 ** 32 - 1;

const EXTERNAL32: DataRepresentation = {
  sizeOf: (element) => element.size,
  encode: (values, bytes) => void packExternalInto(values, bytes),
  decode: (bytes, values) => void unpackExternal(bytes, values),
};

/** Applies a representation to datatypes and buffers. */
export class Converter {
  private readonly fileTypes = new WeakMap<Datatype, Datatype>();
  private stage: Memory | undefined = undefined;

  constructor(private readonly format: DataRepresentation) {}

  /** The same type with the file's sizes of its elements, and no padding. Displacements in bytes stay as they are. */
  inFile(type: Datatype, call: string): Datatype {
    if (!this.fileTypes.has(type)) this.fileTypes.set(type, this.rebuild(type, call));
    return this.fileTypes.get(type)!;
  }

  /** Fills `bytes` with the file's form of all the items. */
  encode(items: Region, bytes: Region, call: string): void {
    if (this.takesWhole(items, bytes)) return void packExternalInto(bufferOf(items), bytesOf(bytes, 0, bytes.bytes));
    this.convert(items, bytes, call, (values, part, element, position, stage) => {
      items.pack(position, values.byteLength, stage, 0);
      this.format.encode(values, part, element);
    });
  }

  /** Fills the items with the whole elements in `bytes`, and returns how many bytes of memory those are. */
  decode(bytes: Region, items: Region, call: string): number {
    if (this.takesWhole(items, bytes)) return unpackExternal(bytesOf(bytes, 0, bytes.bytes), bufferOf(items));
    return this.convert(items, bytes, call, (values, part, element, position, stage) => {
      this.format.decode(part, values, element);
      items.unpack(position, values.byteLength, stage, 0);
    });
  }

  /** The core converts records of mixed types much faster than a call for each field does. */
  private takesWhole(items: Region, { bytes }: Region): boolean {
    return this.format === EXTERNAL32 && bytes === items.bytes && bytes <= LONGEST_ARRAY;
  }

  private convert(
    { type, count }: Region,
    file: Region,
    call: string,
    step: (values: TypedArray, bytes: Uint8Array, element: Datatype, position: number, stage: Memory) => void,
  ): number {
    const stage = (this.stage ??= Memory.allocate(STAGE_BYTES));
    let [position, at] = [0, 0];
    const block = (_offset: number, length: number, element: Datatype): boolean => {
      const { size } = this.inFile(element, call);
      const Values = element.arrayClass!;
      for (const end = position + length; position < end;) {
        const fit = Math.floor((file.bytes - at) / size);
        const elements = Math.min(Math.min(end - position, STAGE_BYTES) / element.size, fit);
        if (elements === 0) return false;
        const values = new Values(stage.u8.buffer, 0, (elements * element.size) / Values.BYTES_PER_ELEMENT);
        guarded(call, () => step(values, bytesOf(file, at, elements * size), element, position, stage));
        position += values.byteLength;
        at += elements * size;
      }
      return true;
    };
    if (type.element?.arrayClass) block(0, count * type.size, type.element);
    else type.visit({ block }, { count });
    return position;
  }

  private rebuild(type: Datatype, call: string): Datatype {
    const { combiner, args } = type.getContents();
    if (combiner === 'named') {
      let size = 0;
      type.visit({
        block: (_offset, length, element) => void (size += (length / element.size) * this.sizeOf(element, call)),
      });
      return Datatype.contiguous(size, Datatype.BYTE);
    }
    const converted = (arg: unknown): unknown =>
      arg instanceof Datatype ? this.inFile(arg, call) : Array.isArray(arg) ? arg.map(converted) : arg;
    return (Datatype[combiner] as (...args: unknown[]) => Datatype)(...args.map(converted));
  }

  private sizeOf(element: Datatype, call: string): number {
    const size = guarded(call, () => this.format.sizeOf(element));
    if (Number.isInteger(size) && size >= 1 && size <= LARGEST_ELEMENT) return size;
    const problem = `The data representation gives ${element.name} the size ${MpiError.show(size)}.`;
    return refuse('MPI_ERR_CONVERSION', problem, `Return a whole number from 1 to ${LARGEST_ELEMENT}.`, call);
  }
}

function guarded<T>(call: string, action: () => T): T {
  try {
    return action();
  } catch (cause) {
    const problem = `The data representation threw ${String(cause)}.`;
    throw new MpiError('MPI_ERR_CONVERSION', problem, 'Correct the data, or its functions.', { call, cause });
  }
}

const converters = new Map<string, Converter | undefined>([
  ['native', undefined],
  ['internal', undefined],
  ['external32', new Converter(EXTERNAL32)],
]);

export function registerRepresentation(name: string, format: DataRepresentation, call: string): void {
  const complete = (['sizeOf', 'encode', 'decode'] as const).every((key) => typeof format?.[key] === 'function');
  if (typeof name !== 'string' || !complete) {
    const problem = `The name is ${MpiError.show(name)} and the representation ${MpiError.show(format)}.`;
    refuse('MPI_ERR_ARG', problem, 'Pass text, and an object with sizeOf, encode and decode.', call);
  }
  if (converters.has(name)) {
    refuse('MPI_ERR_DUP_DATAREP', `${MpiError.show(name)} is registered already.`, 'Choose another name.', call);
  }
  converters.set(name, new Converter(format));
}

/** Undefined if the bytes of memory are those of the file. */
export function converterFor(name: string, call: string): Converter | undefined {
  if (converters.has(name)) return converters.get(name);
  const problem = `There is no data representation ${MpiError.show(name)}.`;
  return refuse('MPI_ERR_UNSUPPORTED_DATAREP', problem, MpiError.suggest(String(name), [...converters.keys()]), call);
}
