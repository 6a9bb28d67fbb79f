// For the rank's side of MPI-IO's tests.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Datatype } from 'tsmpi';

/**
 * Makes a case that gets a path in a folder of its own: `body(comm, path, mpi, data)`. The file holds `contents`, or
 * does not exist.
 */
export const withPath = (body, contents) => async (comm, mpi, data) => {
  const folder = comm.bcastValue(comm.rank === 0 ? mkdtempSync(join(tmpdir(), 'tsmpi-io-')) : undefined);
  const path = join(folder, 'data');
  try {
    if (contents) setContents(comm, path, contents);
    await body(comm, path, mpi, data);
    comm.barrier();
  } finally {
    if (comm.rank === 0) rmSync(folder, { recursive: true, force: true });
  }
};

/** Collective. Replaces the file without MPI-IO. */
export function setContents(comm, path, bytes) {
  comm.barrier();
  if (comm.rank === 0) {
    rmSync(path, { force: true });
    writeFileSync(path, bytes);
  }
  comm.barrier();
}

/** Collective. Reads the file without MPI-IO. */
export function contentsOf(comm, path) {
  comm.barrier();
  const bytes = new Uint8Array(readFileSync(path));
  comm.barrier();
  return bytes;
}

/** Every `comm.size`th block of `length` items, from this rank's. */
export const interleaved = (comm, length, base = Datatype.BYTE) =>
  Datatype.subarray([comm.size * length], [length], [comm.rank * length], 'C', base);

export const NEW = { access: 'readwrite', create: true };
