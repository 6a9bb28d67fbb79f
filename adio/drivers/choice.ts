// Which driver serves a file: the one that its prefix names, else the one that the settings force, else the one for its
// file system.
import { dirname, resolve } from 'node:path';
import { libraryHostOf, MpiError, type Communicator, type Driver, type SystemCalls } from '../../core/index.js';
import { nameOf, refuse } from '../errors.js';
import { sourcesOf } from '../hints/sources.js';

const GENERIC = 'ufs';
/** ROMIO's prefixes. Taking one for part of the path would put the file in the wrong place. */
const KNOWN_PREFIXES = ['ufs', 'nfs', 'lustre', 'gpfs', 'xfs', 'panfs', 'pvfs2', 'daos', 'testfs', 'ime', 'quobyte'];
const MOST_STALE_HANDLES = 10_000;
const MOST_LINKS = 40;

type Drivers = ReadonlyMap<string, Driver>;

export interface FileName {
  /** The driver that a prefix names. */
  readonly forced: string | undefined;
  readonly path: string;
}

function driverNamed(text: string, drivers: Drivers): string | undefined {
  return [text, text.toLowerCase()].find((name) => drivers.has(name));
}

function refuseDriver(source: string, drivers: Drivers, call: string): never {
  const remedy = `Its drivers are: ${[...drivers.keys()].join(', ') || 'none'}.`;
  return refuse('MPI_ERR_IO', `The stack has no driver for ${source}.`, remedy, call);
}

/** Takes a driver's prefix off a name. Other text before a colon is part of the path. */
export function parseName(name: string, drivers: Drivers, call: string): FileName {
  if (typeof name !== 'string' || name === '' || name.includes('\0')) {
    refuse('MPI_ERR_BAD_FILE', `The path is ${MpiError.show(name)}.`, 'Give a path as text.', call);
  }
  const prefix = name.slice(0, Math.max(0, name.indexOf(':')));
  const forced = driverNamed(prefix, drivers);
  if (forced !== undefined) return { forced, path: name.slice(prefix.length + 1) };
  if (KNOWN_PREFIXES.includes(prefix.toLowerCase())) refuseDriver(`the prefix ${prefix}:`, drivers, call);
  return { forced, path: name };
}

/** Collective. Gives every rank the name of the same driver, or throws on all. */
export function chooseDriver(comm: Communicator, name: FileName, drivers: Drivers, system: SystemCalls): string {
  const call = 'MpiFile.open';
  const host = libraryHostOf(comm, call);
  const preset = sourcesOf(host)?.driver;
  // Nodes may see one folder differently: to an NFS server it is a local disk.
  const probes = !name.forced && !preset && host.nodes.some((ranks) => ranks[0] === comm.rank);
  const own = { prefix: name.forced, preset, type: probes ? typeAt(name.path, system) : undefined };
  const all = comm.allgatherValue(own);

  const prefixes = [...new Set(all.flatMap(({ prefix }) => prefix ?? []))];
  if (prefixes.length > 1) {
    const problem = `The path has the prefix ${prefixes[0]}: on one rank and ${prefixes[1]}: on another.`;
    refuse('MPI_ERR_NOT_SAME', problem, 'Give the same on every rank.', call);
  }
  if (prefixes.length === 1) return prefixes[0];
  const forced = all.find((rank) => rank.preset)?.preset;
  if (forced) {
    const source = `${MpiError.show(forced)}, which mpiio.driver or ROMIO_FSTYPE_FORCE names`;
    return driverNamed(forced.trim().replace(/:$/, ''), drivers) ?? refuseDriver(source, drivers, call);
  }
  const types = new Set(all.map(({ type }) => type));
  const found = [...drivers].findLast(([, driver]) => driver.fileSystemTypes.some((type) => types.has(type)));
  return found?.[0] ?? driverNamed(GENERIC, drivers) ?? refuseDriver('this file system', drivers, call);
}

/** The type of the file system on which a file lies or will lie. If that is not known, opening it will say why. */
function typeAt(path: string, system: SystemCalls): number | undefined {
  const existing = probe(path, system);
  if (existing !== undefined) return existing;
  try {
    // A new file is made where a dangling link points.
    for (let links = 0; links < MOST_LINKS; links++) path = resolve(dirname(path), system.readLink(path));
  } catch {
    // This one is no link.
  }
  return probe(dirname(path), system);
}

function probe(path: string, system: SystemCalls): number | undefined {
  for (let tries = 0; tries < MOST_STALE_HANDLES; tries++) {
    try {
      return system.fileSystemType(path);
    } catch (error) {
      if (nameOf(error as NodeJS.ErrnoException) !== 'ESTALE') break;
    }
  }
  return undefined;
}
