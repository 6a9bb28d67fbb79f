import { Datatype, MpiError, type Tiling } from '../../core/index.js';
import { checkWhole, refuse } from '../errors.js';
import { converterFor, type Converter } from './representation.js';
import { Runs } from './runs.js';

/**
 * The part of a file that a rank sees, as `setView` was given it.
 * @group Programs
 */
export interface FileView {
  /** The bytes before the first filetype. */
  readonly disp: number;
  /** The unit of offsets and file pointers. */
  readonly etype: Datatype;
  /** The pattern of data and holes, which repeats. */
  readonly filetype: Datatype;
  /** The data representation. */
  readonly datarep: string;
}

/** A checked view. A position counts the bytes that it shows, in the file's representation. */
export class View {
  readonly converter: Converter | undefined;
  /** The bytes of an etype in the file. */
  readonly unit: number;
  /** Whether it has no holes. */
  readonly contiguous: boolean;
  /** Whether some bytes are shown twice, which only a file that is read may have. */
  readonly overlapping: boolean;
  /** How many bytes it shows. */
  readonly capacity: number;
  /** The mean length of a run, and the mean distance from one to the next. */
  readonly meanRun: number;
  readonly meanStride: number;
  private readonly tiling: Tiling;

  constructor(
    readonly given: FileView,
    writable: boolean,
    call: string,
  ) {
    const { disp, etype, filetype, datarep } = given;
    checkWhole(disp, 'displacement', call);
    this.converter = converterFor(datarep, call);
    const tile = this.inFile(filetype, call);
    this.unit = this.inFile(etype, call).size;
    if (this.unit === 0 || tile.size % this.unit !== 0) {
      const problem = `The filetype has ${tile.size} bytes of data, and the etype ${this.unit}.`;
      refuse('MPI_ERR_TYPE', problem, 'Build the filetype of an etype that is not empty.', call);
    }
    this.tiling = tile.tiling(disp);
    const { order, repeatedOrder } = this.tiling;
    if (order === 'unordered' || tile.trueLb < 0 || (writable && order === 'overlapping')) {
      const fault = tile.trueLb < 0 ? 'are negative' : order === 'unordered' ? 'decrease' : 'overlap';
      const remedy = "List the file's blocks in ascending order from 0, and put the reordering in the buffer's type.";
      refuse('MPI_ERR_TYPE', `The filetype's displacements ${fault}.`, remedy, call);
    }
    // A filetype that would run into its next copy is still good for one.
    const repeats = tile.size > 0 && (repeatedOrder === 'ascending' || (!writable && repeatedOrder === 'overlapping'));
    this.capacity = repeats ? Infinity : tile.size;
    this.overlapping = (repeats ? repeatedOrder : order) === 'overlapping';
    this.contiguous = tile.dense;
    const runs = tile.countBlocks();
    this.meanRun = tile.dense ? Infinity : tile.size / runs;
    this.meanStride = tile.dense ? Infinity : runs === 1 ? tile.extent : (tile.trueExtent - this.meanRun) / (runs - 1);
  }

  /** A type as it lies in the file. */
  inFile(type: Datatype, call: string): Datatype {
    if (!(type instanceof Datatype))
      refuse('MPI_ERR_TYPE', `A type is ${MpiError.show(type)}.`, 'Pass a Datatype.', call);
    return this.converter?.inFile(type, call) ?? type;
  }

  /** The file offset of a position. */
  offsetOf(position: number): number {
    return this.capacity === 0 ? this.given.disp : this.tiling.offsetOf(position);
  }

  /** How many bytes it shows below a file offset. It must not be overlapping. */
  positionOf(offset: number): number {
    return this.capacity === 0 ? 0 : this.tiling.positionOf(offset);
  }

  /** Where positions [start, end) lie. */
  runs(start: number, end: number): Runs {
    const runs = new Runs();
    this.tiling.runs(start, end, (offset, length, count, stride) => runs.add(offset, length, count, stride));
    return runs;
  }
}
