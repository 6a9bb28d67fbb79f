// The layouts of "Implementing Fast and Reusable Datatype Processing" (Ross, Miller and Gropp), all of doubles.
import { Datatype, type Mpi, packInto, type TypedBuffer } from 'tsmpi';
import { checkAndWipe, patternAt } from '../harness/pattern.js';
import type { Kernel, KernelRow } from '../row.js';
import { roundTrip } from './point-to-point.js';

const { FLOAT64 } = Datatype;

interface Layout {
  name: string;
  title: string;
  /** How many elements the array has, and how many of them the type selects. */
  length: number;
  selected: number;
  /** The index of the k-th selected element, worked out without the type. */
  indexOf(k: number): number;
  type(): Datatype;
}

const SIDE = 256;
const FACE = SIDE * SIDE;
const cube = { length: SIDE * FACE, selected: FACE };

/** Four of every eight elements, of which two are adjacent. */
const INDEXED_PATTERN = [0, 1, 3, 6];
const INDEXED_BLOCKS = 2 ** 19;
const indexedAt = (k: number): number => (k >> 2) * 8 + INDEXED_PATTERN[k & 3];

/** Flash has 80 blocks of 16³ cells, each of 24 variables. The inner 8³ cells are taken, a variable at a time. */
const BLOCKS = 80;
const VARIABLES = 24;

function flashIndex(k: number): number {
  const [x, y, z] = [(k & 7) + 4, ((k >> 3) & 7) + 4, ((k >> 6) & 7) + 4];
  const block = (k >> 9) % BLOCKS;
  return (((block * 16 + z) * 16 + y) * 16 + x) * VARIABLES + Math.floor((k >> 9) / BLOCKS);
}

function flashType(): Datatype {
  const cellBytes = VARIABLES * 8;
  const row = Datatype.vector(8, 1, VARIABLES, FLOAT64);
  const plane = Datatype.hvector(8, 1, 16 * cellBytes, row);
  const block = Datatype.hvector(8, 1, 16 ** 2 * cellBytes, plane);
  const variable = Datatype.hvector(BLOCKS, 1, 16 ** 3 * cellBytes, block);
  return Datatype.hvector(VARIABLES, 1, 8, variable);
}

const LAYOUTS: Layout[] = [
  {
    name: 'vector',
    title: 'vector (8 MiB)',
    length: 2 ** 21,
    selected: 2 ** 20,
    indexOf: (k) => 2 * k,
    type: () => Datatype.vector(2 ** 20, 1, 2, FLOAT64),
  },
  {
    name: 'indexed',
    title: 'indexed (4 MiB)',
    length: 2 * INDEXED_BLOCKS,
    selected: INDEXED_BLOCKS,
    indexOf: indexedAt,
    type: () => {
      const displacements = Array.from({ length: INDEXED_BLOCKS }, (_, k) => indexedAt(k));
      return Datatype.indexed(new Array<number>(INDEXED_BLOCKS).fill(1), displacements, FLOAT64);
    },
  },
  {
    name: 'xy',
    title: 'XY face (512 KiB)',
    ...cube,
    indexOf: (k) => k,
    type: () => Datatype.contiguous(FACE, FLOAT64),
  },
  {
    name: 'xz',
    title: 'XZ face (512 KiB)',
    ...cube,
    indexOf: (k) => Math.floor(k / SIDE) * FACE + (k % SIDE),
    type: () => Datatype.vector(SIDE, SIDE, FACE, FLOAT64),
  },
  {
    name: 'yz',
    title: 'YZ face (512 KiB)',
    ...cube,
    indexOf: (k) => k * SIDE,
    type: () => Datatype.hvector(SIDE, 1, FACE * 8, Datatype.vector(SIDE, 1, SIDE, FLOAT64)),
  },
  {
    name: 'flash',
    title: 'Flash (7.5 MiB)',
    length: BLOCKS * 16 ** 3 * VARIABLES,
    selected: BLOCKS * 8 ** 3 * VARIABLES,
    indexOf: flashIndex,
    type: flashType,
  },
];

/** An array with the pattern in its selected elements, and zero in the rest. */
function patterned({ length, selected, indexOf, type }: Layout, rank: number): TypedBuffer {
  const data = new Float64Array(length);
  for (let k = 0; k < selected; k++) data[indexOf(k)] = patternAt(rank, k);
  return { data, type: type(), count: 1, offset: indexOf(0) * 8 };
}

function packing(layout: Layout): Kernel {
  const source = patterned(layout, 0);
  const packed = new Float64Array(layout.selected);
  const bytes = new Uint8Array(packed.buffer);
  return { step: () => packInto(source, bytes), check: () => checkAndWipe(packed, (k) => patternAt(0, k)) };
}

function sending({ world }: Mpi, layout: Layout): Kernel {
  const outgoing = patterned(layout, world.rank);
  const incoming = { ...outgoing, data: new Float64Array(layout.length) };
  const check = (): boolean => {
    for (let k = 0; k < layout.selected; k++) {
      const index = layout.indexOf(k);
      if (incoming.data[index] !== patternAt(1 - world.rank, k)) return false;
      incoming.data[index] = 0;
    }
    return true;
  };
  return { step: () => roundTrip(world, outgoing, incoming), check };
}

export const datatypeRows: KernelRow[] = [
  ...LAYOUTS.map((layout) => ({
    group: 'datatypes',
    name: `pack-${layout.name}`,
    title: `Pack ${layout.title}`,
    target: 1,
    ranks: 1,
    kernel: () => packing(layout),
    peerKernel: `pack_layout:${layout.name}`,
  })),
  ...LAYOUTS.map((layout) => ({
    group: 'datatypes',
    name: `send-${layout.name}`,
    title: `Send ${layout.title}`,
    target: 1,
    kernel: (mpi: Mpi) => sending(mpi, layout),
    peerKernel: `send_layout:${layout.name}`,
    operations: 2,
  })),
];
