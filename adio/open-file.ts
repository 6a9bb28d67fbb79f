// The state of an open file, and its operations. MpiFile gives them their names.
import { Datatype, MpiError } from '../core/index.js';
import type { Communicator, DriverFile, ExchangeKernel, Host, Info, MessageBuffer } from '../core/index.js';
import type { Request, Script, Status, SystemCalls } from '../core/index.js';
import { Access, type Operation } from './access.js';
import { Backlog } from './backlog.js';
import { collective } from './collective/index.js';
import { fileError, finish, refuse, together, type Same } from './errors.js';
import { changedHints, checkHints } from './hints/resolve.js';
import type { Hints } from './hints/table.js';
import { DIRECT, independent } from './independent.js';
import type { FileMode } from './open.js';
import { Storage } from './storage.js';
import { View, type FileView } from './views/view.js';

export type Kernels = ReadonlyMap<string, ExchangeKernel>;

export function kernelsOf(host: Host, call: string): Kernels {
  const kernels = [...host.parts('exchange')].map(
    ([name, kernel]) => [name.replace(/^exchange\./, ''), kernel] as const,
  );
  if (kernels.length > 0) return new Map(kernels);
  return refuse('MPI_ERR_IO', 'The stack has no exchange kernel.', 'Add exchangeKernels() to the plugins.', call);
}

export function checkKernel(name: string, kernels: Kernels, call: string): void {
  const names = ['automatic', ...kernels.keys()];
  if (names.includes(name)) return;
  refuse(
    'MPI_ERR_INFO_VALUE',
    `The hint tsmpi_cb_kernel is ${MpiError.show(name)}.`,
    MpiError.suggest(name, names),
    call,
  );
}

interface Opened {
  readonly comm: Communicator;
  readonly host: Host;
  readonly system: SystemCalls;
  readonly path: string;
  readonly mode: FileMode;
  readonly driverName: string;
  readonly driver: DriverFile;
  readonly hints: Hints;
  readonly aggregators: readonly number[];
  readonly kernels: Kernels;
}

export const INDIVIDUAL = Symbol('the individual file pointer');
export type Place = number | typeof INDIVIDUAL;

export interface OpenFile extends Opened {}
export class OpenFile {
  readonly storage: Storage;
  readonly backlog: Backlog;
  view: View;
  pointer = 0;
  closed = false;
  sievesWrites = false;
  alone = false;
  guard:
    | { enter(start: number, end: number, exclusive: boolean): void; leave(): void; allWritersLock(): boolean }
    | undefined;

  constructor(opened: Opened, call: string) {
    Object.assign(this, opened);
    this.storage = new Storage(this.driver, this.host, this.path);
    this.backlog = new Backlog(this.host);
    this.view = new View({ disp: 0, etype: Datatype.BYTE, filetype: Datatype.BYTE, datarep: 'native' }, true, call);
    if (this.mode.append) this.pointer = this.together(call, () => this.driver.size());
  }

  admit(call: string): void {
    if (this.closed) refuse('MPI_ERR_FILE', `${MpiError.show(this.path)} has been closed.`, 'Open it again.', call);
  }

  permit(operation: Operation, call: string): void {
    const { access } = this.mode;
    if (access === operation || access === 'readwrite') return;
    const code = access === 'read' ? 'MPI_ERR_READ_ONLY' : 'MPI_ERR_ACCESS';
    refuse(code, `The file was opened only to ${access}.`, "Open it with the access 'readwrite'.", call);
  }

  alonePart<T>(call: string, action: () => T): T {
    this.admit(call);
    try {
      return action();
    } catch (error) {
      throw fileError(error, this.path, call);
    }
  }

  together<T>(call: string, action: () => T, same?: Same): T {
    this.admit(call);
    this.backlog.settle();
    return together(this.comm, this.path, call, action, same);
  }

  setInfo(info: Info, call: string): void {
    const changes = changedHints(
      this.comm,
      this.together(call, () => checkHints(info, call)),
      this.hints,
      call,
    );
    checkKernel(changes.tsmpi_cb_kernel ?? 'automatic', this.kernels, call);
    Object.assign(this.hints, changes);
  }

  setView(given: FileView, info: Info, call: string): void {
    const view = this.together(call, () => new View(given, this.mode.access !== 'read', call));
    this.setInfo(info, call);
    this.view = view;
    this.pointer = 0;
  }

  move(call: string, operation: Operation, place: Place, buffer: MessageBuffer): Status {
    this.admit(call);
    const access = this.prepare(call, operation, place, buffer);
    const { view, stream } = access;
    try {
      if (!view.contiguous || !stream.dense) return access.complete(finish(independent(this, access)));
      return access.complete(this.storage.moveRun(operation, stream, access.start, DIRECT));
    } catch (error) {
      throw fileError(error, this.path, call);
    }
  }

  start(call: string, operation: Operation, place: Place, buffer: MessageBuffer): Request {
    this.admit(call);
    const access = this.prepare(call, operation, place, buffer);
    access.background = true;
    return this.backlog.start(this.inBackground(access), false);
  }

  moveAll(call: string, operation: Operation, place: Place, buffer: MessageBuffer): Status {
    this.admit(call);
    this.backlog.settle();
    return finish(collective(this, call, operation, this.preparePart(call, operation, place, buffer), false));
  }

  startAll(call: string, operation: Operation, place: Place, buffer: MessageBuffer): Request {
    this.admit(call);
    const part = this.preparePart(call, operation, place, buffer);
    if (part instanceof Access) part.background = true;
    return this.backlog.start(collective(this, call, operation, part, true), true);
  }

  close(call: string): void {
    this.together(call, () => undefined);
    try {
      this.together(call, () => this.driver.close());
      if (this.mode.deleteOnClose) this.together(call, () => this.comm.rank === 0 && this.system.unlink(this.path));
    } finally {
      this.closed = true;
      this.comm.free();
    }
  }

  private *inBackground(access: Access): Script<Status> {
    try {
      return access.complete(yield* independent(this, access));
    } catch (error) {
      throw fileError(error, this.path, access.call);
    }
  }

  private prepare(call: string, operation: Operation, place: Place, buffer: MessageBuffer): Access {
    this.permit(operation, call);
    const access = new Access(call, operation, this.view, buffer).at(place === INDIVIDUAL ? this.pointer : place);
    if (place === INDIVIDUAL) this.pointer += access.etypes;
    return access;
  }

  private preparePart(call: string, operation: Operation, place: Place, buffer: MessageBuffer): Access | MpiError {
    try {
      return this.prepare(call, operation, place, buffer);
    } catch (error) {
      return fileError(error, this.path, call);
    }
  }
}
