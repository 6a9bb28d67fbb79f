// A parallel netCDF writer. As in "Processing MPI Datatypes Outside MPI", the caller says with a datatype where its
// values lie, and the toolkit walks that type, so they are converted on their way out and never packed first.
import { Datatype, MpiFile, type Communicator, type TypedArray } from 'tsmpi';
import { FILE_TYPES, layOut, shapeOf, type Layout, type Schema, type Variable } from './header.js';

/** The elements that a datatype picks from an array of the same element type. */
export interface Values {
  readonly data: Exclude<TypedArray, BigInt64Array | BigUint64Array>;
  readonly type: Datatype;
}

/** The values as the file has them: side by side, in the variable's type, big-endian. */
function encode({ data, type }: Values, variable: Variable): Uint8Array {
  const { bytes, set, limit } = FILE_TYPES[variable.type];
  const width = data.BYTES_PER_ELEMENT;
  const encoded = new DataView(new ArrayBuffer((type.size / width) * bytes));
  type.visit({
    block(offset, length, _element, position) {
      for (let i = 0; i < length / width; i++) {
        const value = data[offset / width + i];
        if (limit < Infinity && !(value >= -limit && value < limit)) {
          throw new RangeError(`${value} does not fit the type ${variable.type}.`);
        }
        encoded[set]((position / width + i) * bytes, value);
      }
    },
  });
  return new Uint8Array(encoded.buffer);
}

export class NetcdfWriter {
  private readonly layout: Layout;
  private readonly file: MpiFile;

  /** Collective. All ranks give the same schema, and so work out the same offsets without a message. */
  constructor(
    comm: Communicator,
    path: string,
    private readonly schema: Schema,
  ) {
    this.layout = layOut(schema);
    this.file = MpiFile.open(comm, path, { access: 'write', create: true });
    this.file.setSize(0);
    this.file.setSize(this.layout.fileBytes);
    if (comm.rank === 0) this.file.writeAt(0, this.layout.header);
  }

  /** Collective. Each rank writes the block of a variable that begins at `starts`, which may be empty. */
  put(name: string, starts: number[], lengths: number[], values: Values): void {
    const variable = this.schema.variables[name];
    if (!variable) throw new Error(`The schema has no variable ${name}.`);
    const encoded = encode(values, variable);
    const element = Datatype.contiguous(FILE_TYPES[variable.type].bytes, Datatype.BYTE);
    const shape = shapeOf(this.schema, variable);
    const block = lengths.includes(0) ? undefined : Datatype.subarray(shape, lengths, starts, 'C', element);
    if (encoded.length !== (block?.size ?? 0)) throw new Error(`The values do not fill ${lengths.join(' × ')} cells.`);
    this.file.setView(this.layout.begins[name], element, block);
    this.file.writeAll(encoded);
  }

  /** Collective. */
  close(): void {
    this.file.close();
  }
}
