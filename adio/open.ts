// Opening and deleting a file.
import { constants } from 'node:fs';
import { Communicator, libraryHostOf, MpiError } from '../core/index.js';
import type { DriverFile, FileContext, LibraryHost, SystemCalls } from '../core/index.js';
import { SharedBuffers } from './collective/shared-buffers.js';
import { chooseDriver, parseName, type FileName } from './drivers/choice.js';
import { openWith } from './drivers/generic.js';
import { together } from './agreement.js';
import { fileError, refuse } from './errors.js';
import { chooseAggregators } from './hints/aggregators.js';
import { checkHints, displayHints, hintsAtOpen } from './hints/resolve.js';
import { Kernels } from './kernels/choice.js';
import { checkMode, codeOf, type FileMode, type FileOptions } from './mode.js';
import { OpenFile } from './open-file.js';
import { checkSameFile } from './same-file.js';
import { SYSTEM_CALLS } from './system/calls.js';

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
    same['open mode'] = codeOf(mode);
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
