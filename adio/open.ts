// Opening and deleting a file.
import { constants } from 'node:fs';
import { Communicator, libraryHostOf, MpiError } from '../core/index.js';
import type { DriverFile, FileContext, LibraryHost, Info, SystemCalls } from '../core/index.js';
import { SharedBuffers } from './collective/shared-buffers.js';
import { chooseDriver, parseName, type FileName } from './drivers/choice.js';
import { openWith } from './drivers/generic.js';
import { fileError, refuse, together } from './errors.js';
import { chooseAggregators } from './hints/aggregators.js';
import { checkHints, displayHints, hintsAtOpen } from './hints/resolve.js';
import { Kernels } from './kernels/choice.js';
import { OpenFile } from './open-file.js';
import { checkSameFile } from './same-file.js';
import { SYSTEM_CALLS } from './system/calls.js';

/**
 * How a file is opened. All ranks must give the same, apart from the hints.
 * @group Programs
 */
export interface FileOptions {
  /** What the program will do with it. @default 'read' */
  readonly access?: 'read' | 'write' | 'readwrite';
  /** Make the file if there is none. One that exists keeps its contents. */
  readonly create?: boolean;
  /** With `create`, fail if the file exists. */
  readonly exclusive?: boolean;
  /** Start the file pointers at the end. */
  readonly append?: boolean;
  /** Delete the file when it is closed. */
  readonly deleteOnClose?: boolean;
  /** Promise that nothing else has the file open meanwhile. */
  readonly uniqueOpen?: boolean;
  /** Promise to use only the shared file pointer. */
  readonly sequential?: boolean;
  /** Hints. One that any rank gives holds for all. */
  readonly hints?: Info;
}

/**
 * How a file was opened.
 * @group Programs
 */
export type FileMode = Required<Omit<FileOptions, 'hints'>>;

const ACCESSES = ['read', 'write', 'readwrite'] as const;
const SWITCHES = ['create', 'exclusive', 'append', 'deleteOnClose', 'uniqueOpen', 'sequential'] as const;

function checkMode(options: FileOptions, call: string): FileMode {
  const bad = (problem: string, remedy: string): never => refuse('MPI_ERR_AMODE', problem, remedy, call);
  const { show, suggest } = MpiError;
  if (typeof options !== 'object' || options === null)
    bad(`The options are ${show(options)}.`, "Pass { access: 'read' }.");
  const names = ['access', 'hints', ...SWITCHES];
  const unknown = Object.keys(options).find((name) => !names.includes(name));
  if (unknown !== undefined) bad(`${show(unknown)} is not an option.`, suggest(unknown, names));
  const { access = 'read' } = options;
  if (!ACCESSES.includes(access)) bad(`The access is ${show(access)}.`, "Give 'read', 'write' or 'readwrite'.");
  const switches = SWITCHES.map((name) => {
    const value = options[name] ?? false;
    return typeof value === 'boolean' ? [name, value] : bad(`${name} is ${show(value)}.`, 'Give true or false.');
  });
  const mode = { access, ...Object.fromEntries(switches) } as FileMode;
  if (access === 'read' && mode.create) bad('A file cannot be created only to be read.', "Use the access 'readwrite'.");
  if (mode.exclusive && !mode.create) bad('exclusive is set without create.', 'Set both or neither.');
  if (access === 'readwrite' && mode.sequential)
    bad('A sequential file cannot be both read and written.', 'Choose one.');
  return mode;
}

function systemOf(host: LibraryHost, call: string): SystemCalls {
  const remedy = 'Add systemCalls(), ufs() and exchangeKernels() to the plugins.';
  return host.part(SYSTEM_CALLS) ?? refuse('MPI_ERR_IO', 'The stack has no MPI-IO.', remedy, call);
}

export function openFile(parent: Communicator, name: string, options: FileOptions): OpenFile {
  const call = 'MpiFile.open';
  if (!(parent instanceof Communicator)) {
    refuse('MPI_ERR_COMM', `The communicator is ${MpiError.show(parent)}.`, 'Pass an intracommunicator.', call);
  }
  // Unlike dup, this copies none of the program's attributes.
  const comm = parent.split(0, parent.rank);
  try {
    return openOn(comm, SharedBuffers.of(parent), name, options, call);
  } catch (error) {
    comm.free();
    throw error;
  }
}

function openOn(
  comm: Communicator,
  sharedBuffers: SharedBuffers,
  name: string,
  options: FileOptions,
  call: string,
): OpenFile {
  const host = libraryHostOf(comm, call);
  const system = systemOf(host, call);
  const drivers = host.parts('driver');
  const same = { 'open mode': 0 };
  const check = (): [FileMode, FileName, ReturnType<typeof checkHints>] => {
    const mode = checkMode(options, call);
    same['open mode'] = SWITCHES.reduce((code, key) => 2 * code + Number(mode[key]), ACCESSES.indexOf(mode.access));
    return [mode, parseName(name, drivers, call), checkHints(options.hints ?? {}, call)];
  };
  const [mode, fileName, given] = together(comm, name, call, check, same);
  const { path } = fileName;
  checkSameFile(comm, path, call);
  const driverName = chooseDriver(comm, fileName, drivers, system);
  const driver = drivers.get(driverName)!;
  const hints = hintsAtOpen(comm, path, given, driver, call);
  const kernels = new Kernels(host, call);
  kernels.check(hints.tsmpi_cb_kernel, call);
  const aggregators = chooseAggregators(comm, hints, call);

  const { O_CREAT, O_EXCL, O_RDONLY, O_RDWR, O_WRONLY } = constants;
  const open = (access: number): DriverFile => {
    const flags = access | (mode.create ? O_CREAT : 0) | (mode.exclusive ? O_EXCL : 0);
    const context: FileContext = {
      comm,
      nodes: host.nodes,
      path,
      flags,
      system,
      hints,
      together: (action) => together(comm, path, call, action),
    };
    return openWith(driver, context);
  };
  let handle: DriverFile;
  try {
    // Bridging holes means reading them, so a file that is only written is opened for both if it may be.
    handle = open(mode.access === 'read' ? O_RDONLY : O_RDWR);
  } catch (error) {
    if (mode.access !== 'write' || (error as MpiError).code !== 'MPI_ERR_ACCESS') throw error;
    handle = open(O_WRONLY);
  }
  displayHints(comm, host, path, { ...hints, romio_filesystem_type: driverName });
  return new OpenFile(
    { comm, host, system, path, mode, driverName, driver: handle, hints, aggregators, kernels, sharedBuffers },
    call,
  );
}

export function deleteFile(name: string): void {
  const call = 'MpiFile.delete';
  const host = libraryHostOf(undefined, call);
  const { path } = parseName(name, host.parts('driver'), call);
  try {
    systemOf(host, call).unlink(path);
  } catch (error) {
    throw fileError(error, path, call);
  }
}
