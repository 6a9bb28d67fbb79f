// Which driver serves a file: the one that its prefix names, or else the one for its file system.
import { dirname } from 'node:path';
import { MpiError, type Communicator, type Driver, type SystemCalls } from '../../core/index.js';
import { refuse } from '../errors.js';

const GENERIC = 'ufs';

export interface FileName {
  /** The driver that a prefix names. */
  readonly forced: string | undefined;
  readonly path: string;
}

/** Takes a driver's prefix off a name. Other text before a colon is part of the path. */
export function parseName(name: string, drivers: ReadonlyMap<string, Driver>, call: string): FileName {
  if (typeof name !== 'string' || name === '' || name.includes('\0')) {
    refuse('MPI_ERR_BAD_FILE', `The path is ${MpiError.show(name)}.`, 'Give a path as text.', call);
  }
  const prefix = name.slice(0, Math.max(0, name.indexOf(':')));
  return drivers.has(prefix)
    ? { forced: prefix, path: name.slice(prefix.length + 1) }
    : { forced: undefined, path: name };
}

/** Collective. Gives every rank the name of the same driver, or throws on all. */
export function chooseDriver(
  comm: Communicator,
  { forced, path }: FileName,
  drivers: ReadonlyMap<string, Driver>,
  system: SystemCalls,
): string {
  const own = forced ?? (comm.rank === 0 ? detect(path, drivers, system) : undefined);
  const name = comm.bcastValue(own, 0) ?? GENERIC;
  if (drivers.has(name)) return name;
  return refuse('MPI_ERR_IO', `The stack has no driver ${name}.`, 'Add it to the plugins.', 'MpiFile.open');
}

function detect(path: string, drivers: ReadonlyMap<string, Driver>, system: SystemCalls): string | undefined {
  for (const place of [path, dirname(path)]) {
    try {
      const type = system.fileSystemType(place);
      return [...drivers].findLast(([, driver]) => driver.fileSystemTypes.includes(type))?.[0];
    } catch {
      // A file that is yet to be made lies where its folder does. If that fails too, opening it will say why.
    }
  }
  return undefined;
}
