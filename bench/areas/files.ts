// MPI-IO on the temporary folder's file system, through its page cache. Each check reads the file without MPI-IO.
import { mkdtempSync, openSync, readSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Datatype, type Mpi, MpiFile } from 'tsmpi';
import { checkAndWipe, fillPattern, patternAt } from '../harness/pattern.js';
import { type Kernel, type KernelRow, MIB, type Work } from '../row.js';

/** Opens a new file, and removes its name at once so that nothing is left behind. `peek` reads doubles from it. */
function scratchFile({ world }: Mpi): { file: MpiFile; peek(into: Float64Array, index: number): void } {
  const folder = world.bcastValue(world.rank === 0 ? mkdtempSync(join(tmpdir(), 'tsmpi-bench-')) : undefined);
  const file = MpiFile.open(world, join(folder, 'data'), { access: 'readwrite', create: true });
  const descriptor = openSync(join(folder, 'data'), 'r');
  world.barrier();
  if (world.rank === 0) rmSync(folder, { recursive: true });
  return { file, peek: (into, index) => void readSync(descriptor, into, 0, into.byteLength, 8 * index) };
}

type Call = 'write' | 'writeAll' | 'readAll';

/** The ranks take turns through the file, each with `blocks` blocks of `block` doubles. */
function inTurns(call: Call, block: number, blocks: number, viewOf?: (rank: number, size: number) => Datatype) {
  return (mpi: Mpi): Kernel => {
    const { rank, size } = mpi.world;
    const { file, peek } = scratchFile(mpi);
    const data = fillPattern(new Float64Array(block * blocks), rank);
    const turn = Datatype.subarray([size * block], [block], [rank * block], 'C', Datatype.FLOAT64);
    file.setView(0, Datatype.FLOAT64, viewOf?.(rank, size) ?? turn);
    if (call === 'readAll') {
      file.writeAtAll(0, data);
      data.fill(0);
      return { step: () => file.readAtAll(0, data), check: () => checkAndWipe(data, (i) => patternAt(rank, i)) };
    }
    const whole = new Float64Array(size * data.length);
    const check = (): boolean => {
      peek(whole, 0);
      mpi.world.barrier();
      file.writeAtAll(0, new Float64Array(data.length));
      const round = size * block;
      return checkAndWipe(whole, (i) =>
        patternAt(Math.floor((i % round) / block), Math.floor(i / round) * block + (i % block)),
      );
    };
    return { step: () => (call === 'write' ? file.writeAt(0, data) : file.writeAtAll(0, data)), check };
  };
}

function cube(call: Call): Work {
  const half = (rank: number, size: number): Datatype =>
    Datatype.subarray([256, 256, 64 * size], [256, 256, 64], [0, 0, 64 * rank], 'C', Datatype.FLOAT64);
  return { kernel: inTurns(call, 64, 256 * 256, half), peerKernel: `file_cube:${call}` };
}

function blocks(call: Call, bytes: number, count: number): Work {
  return { kernel: inTurns(call, bytes / 8, count), peerKernel: `file_blocks:${call},${bytes},${count}` };
}

/** Every record must be whole, and each rank must have as many as it wrote. */
function sharedRecords(mpi: Mpi): Kernel {
  const { rank, size } = mpi.world;
  const { file, peek } = scratchFile(mpi);
  const record = fillPattern(new Float64Array(8), rank);
  let written = 0;
  const check = (): boolean => {
    const whole = new Float64Array(size * written * 8);
    peek(whole, 0);
    let own = 0;
    for (let at = 0; at < whole.length; at += 8) own += Number(record.every((value, i) => whole[at + i] === value));
    const right = own === written;
    written = 0;
    file.setSize(0);
    file.seekShared(0);
    return right;
  };
  return { step: () => (written += file.writeShared(record).count / 8), check };
}

const group = 'files';

export const fileRows: KernelRow[] = [
  { group, name: 'file-cube-write', title: 'Collective write, 256×256×128 doubles', target: 0.8, ...cube('writeAll') },
  { group, name: 'file-cube-read', title: 'Collective read, 256×256×128 doubles', target: 0.8, ...cube('readAll') },
  {
    group,
    name: 'file-shared',
    title: '64 B shared-pointer write',
    target: 1,
    kernel: sharedRecords,
    peerKernel: 'file_shared',
  },
  {
    group,
    name: 'file-contiguous',
    title: 'Contiguous write, 64 MiB from each rank',
    target: 1,
    ...blocks('write', 64 * MIB, 1),
  },
  {
    group,
    name: 'file-interleaved',
    title: 'Collective write, 3,220 interleaved 10,000 B blocks from each rank',
    target: 1,
    ...blocks('writeAll', 10_000, 3220),
  },
];
