// NumPy's .npy format, for an array of doubles of which each rank holds one block: a header of text, then the cells.
import { renameSync } from 'node:fs';
import { Datatype, MpiFile, type Communicator, type MessageBuffer } from 'tsmpi';

/** The part of an array that one rank holds. */
export interface Block {
  /** The lengths of the whole array, in two or more dimensions. */
  readonly shape: number[];
  readonly lengths: number[];
  readonly starts: number[];
}

/** The format's mark and version 1.0. The length of the text follows, in two bytes. */
const MAGIC = Buffer.from('\x93NUMPY\x01\x00', 'latin1');
const TEXT_START = MAGIC.length + 2;

const describe = (shape: number[]): string =>
  `{'descr': '<f8', 'fortran_order': False, 'shape': (${shape.join(', ')}), }`;

function headerOf(shape: number[]): Buffer {
  // Spaces and a newline fill it to a multiple of 64 bytes.
  const text = describe(shape);
  const header = Buffer.alloc(64 * Math.ceil((TEXT_START + text.length + 1) / 64), ' ');
  MAGIC.copy(header);
  header.writeUInt16LE(header.length - TEXT_START, MAGIC.length);
  header.write(text, TEXT_START);
  header.write('\n', header.length - 1);
  return header;
}

/** From here on, this rank sees only its own block of the file, as though nothing lay between the rows. */
function viewBlock(file: MpiFile, headerBytes: number, { shape, lengths, starts }: Block): void {
  file.setView(headerBytes, Datatype.FLOAT64, Datatype.subarray(shape, lengths, starts, 'C', Datatype.FLOAT64));
}

/** Collective. The file gets its name only once it is whole, so a crash leaves no half of one. */
export function saveNpy(comm: Communicator, path: string, block: Block, cells: MessageBuffer): void {
  const header = headerOf(block.shape);
  const file = MpiFile.open(comm, `${path}.part`, { access: 'write', create: true });
  file.setSize(0);
  if (comm.rank === 0) file.writeAt(0, header);
  viewBlock(file, header.length, block);
  file.writeAll(cells);
  file.sync();
  file.close();
  if (comm.rank === 0) renameSync(`${path}.part`, path);
  comm.barrier();
}

/** Collective. The blocks need not be those in which the file was saved. */
export function loadNpy(comm: Communicator, path: string, block: Block, cells: MessageBuffer): void {
  const file = MpiFile.open(comm, path);
  const header = Buffer.alloc(4096);
  file.readAtAll(0, header);
  const headerBytes = TEXT_START + header.readUInt16LE(MAGIC.length);
  const expected =
    header.subarray(0, MAGIC.length).equals(MAGIC) &&
    header.toString('latin1', TEXT_START, headerBytes).trim() === describe(block.shape) &&
    file.getSize() === headerBytes + 8 * block.shape.reduce((a, b) => a * b);
  if (expected) {
    viewBlock(file, headerBytes, block);
    file.readAll(cells);
  }
  file.close();
  if (!expected) throw new Error(`${path} is not a whole .npy file of ${block.shape.join(' × ')} doubles in C order.`);
}
