import { MpiError, type Datatype, type Group, type Info } from '../core/index.js';
import { checkWhole, refuse } from './errors.js';
import type { OpenFile } from './open-file.js';
import type { FileMode } from './mode.js';
import type { FileView } from './views/view.js';

/**
 * What an offset counts from: the start of the view, the file pointer, or the end of the file.
 * @group Programs
 */
export type Whence = 'set' | 'current' | 'end';

/**
 * The calls of an {@link MpiFile} that move no data. A collective one fails on all ranks or on none.
 * @group Programs
 */
export abstract class FileControl implements Disposable {
  /** @internal */
  readonly file: OpenFile;

  /** @internal */
  constructor(file: OpenFile) {
    this.file = file;
  }

  /** Collective. Waits for this rank's nonblocking operations, and closes the file. */
  close(): void {
    this.file.close('close', true);
  }

  /**
   * Closes it, unless that has been done. It waits a few seconds at most for the other ranks, which may never come if
   * this one is leaving with an error; after that it finishes in the background.
   */
  [Symbol.dispose](): void {
    if (!this.file.closed) this.file.close('close', false);
  }

  /** The file's size in bytes. */
  getSize(): number {
    return this.file.locally('getSize', () => this.file.driver.size());
  }

  /** Collective. Cuts the file, or extends it with zeros. */
  setSize(bytes: number): void {
    changeSize(this.file, 'resize', bytes, 'setSize');
  }

  /** Collective. Reserves storage for the file's first bytes, and extends it to them if it is shorter. */
  preallocate(bytes: number): void {
    changeSize(this.file, 'preallocate', bytes, 'preallocate');
  }

  /** Collective. Puts what all ranks have written on the storage device, where each then sees it. */
  sync(): void {
    const { file } = this;
    file.together('sync', () => undefined);
    file.together('sync', () => file.driver.sync());
  }

  /** The ranks that opened it. */
  getGroup(): Group {
    this.file.admit('getGroup');
    return this.file.comm.group;
  }

  /** How it was opened. */
  getAmode(): FileMode {
    this.file.admit('getAmode');
    return { ...this.file.mode };
  }

  /** The hints in force, as text, and the driver's name as `romio_filesystem_type`. It is safe to pass them back. */
  getInfo(): Record<string, string> {
    const { file } = this;
    file.admit('getInfo');
    const hints = Object.entries(file.hints).map(([key, value]) => [key, String(value)]);
    return { ...Object.fromEntries(hints), romio_filesystem_type: file.driverName };
  }

  /** Collective. Changes hints; one that any rank gives holds for all. */
  setInfo(hints: Info): void {
    this.file.reconfigure(hints, () => this.file.view, 'setInfo');
  }

  /**
   * Collective. From now on this rank sees only the data of `filetype`, repeated from byte `disp`, and counts offsets
   * in etypes. Both file pointers return to 0. A sequential file takes `'current'`, for where its pointer is.
   */
  setView(
    disp: number | 'current',
    etype: Datatype,
    filetype: Datatype = etype,
    datarep = 'native',
    hints: Info = {},
  ): void {
    this.file.setView({ disp, etype, filetype, datarep }, hints, 'setView');
  }

  /** This rank's view. */
  getView(): FileView {
    this.file.admit('getView');
    return { ...this.file.view.given };
  }

  /** The extent that a type has in the file, under the view's data representation. */
  getTypeExtent(type: Datatype): number {
    this.file.admit('getTypeExtent');
    return this.file.view.inFile(type, 'getTypeExtent').extent;
  }

  /** Moves this rank's file pointer, by etypes. */
  seek(offset: number, whence: Whence = 'set'): void {
    const { file } = this;
    file.pointer = file.locally('seek', () => sought(file, offset, whence, () => file.pointer, 'seek'));
  }

  /** This rank's file pointer, in etypes. */
  getPosition(): number {
    this.file.admit('getPosition');
    this.file.permitRandomAccess('getPosition');
    return this.file.pointer;
  }

  /** Collective. Moves the shared file pointer, by etypes. */
  seekShared(offset: number, whence: Whence = 'set'): void {
    const [{ file }, call] = [this, 'seekShared'];
    const { coordination } = file;
    const same = { offset: Number(offset) || 0, whence: ['set', 'current', 'end'].indexOf(whence) };
    file.together(call, () => undefined, same);
    const move = (): void =>
      coordination.setPointer(sought(file, offset, whence, () => coordination.advancePointer(0), call));
    file.together(call, () => file.comm.rank === 0 && move());
  }

  /** The shared file pointer, in etypes. */
  getPositionShared(): number {
    this.file.admit('getPositionShared');
    this.file.permitRandomAccess('getPositionShared');
    return this.file.coordination.advancePointer(0);
  }

  /** Collective. In atomic mode every read and write takes effect as one step, which other ranks see at once. */
  setAtomicity(atomic: boolean): void {
    const [{ file }, call] = [this, 'setAtomicity'];
    const check = (): void => {
      if (typeof atomic !== 'boolean')
        refuse('MPI_ERR_ARG', `The flag is ${MpiError.show(atomic)}.`, 'Give true or false.', call);
    };
    file.together(call, check, { flag: Number(atomic === true) });
    if (atomic && file.mode.access !== 'read') file.coordination.enableLocks();
    file.atomic = atomic;
  }

  /** Whether it is in atomic mode. */
  getAtomicity(): boolean {
    this.file.admit('getAtomicity');
    return this.file.atomic;
  }

  /** The byte of the file at which an offset of the view lies. */
  getByteOffset(offset: number): number {
    const [{ view }, call] = [this.file, 'getByteOffset'];
    this.file.admit(call);
    return checkWhole(view.offsetOf(checkWhole(offset, 'offset', call) * view.unit), 'byte offset', call);
  }
}

function changeSize(file: OpenFile, how: 'resize' | 'preallocate', size: number, call: string): void {
  const same = { size: 0 };
  const check = (): void => {
    file.permit('write', call);
    file.permitRandomAccess(call);
    same.size = checkWhole(size, 'size', call);
  };
  file.together(call, check, same);
  file.together(call, () => file.driver[how](size));
}

function sought(file: OpenFile, offset: number, whence: Whence, current: () => number, call: string): number {
  const { view } = file;
  file.permitRandomAccess(call);
  if (!Number.isSafeInteger(offset)) checkWhole(offset, 'offset', call);
  if (whence === 'set') return checkWhole(offset, 'offset', call);
  if (whence === 'current') return checkWhole(current() + offset, 'new position', call);
  if (whence !== 'end')
    refuse('MPI_ERR_ARG', `whence is ${MpiError.show(whence)}.`, "Give 'set', 'current' or 'end'.", call);
  if (view.overlapping) {
    refuse('MPI_ERR_UNSUPPORTED_OPERATION', 'A view that shows bytes twice has no one end.', "Seek with 'set'.", call);
  }
  return checkWhole(Math.ceil(view.positionOf(file.driver.size()) / view.unit) + offset, 'new position', call);
}
