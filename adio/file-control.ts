import { Datatype, type Group, type Info } from '../core/index.js';
import { checkWhole, refuse } from './errors.js';
import type { OpenFile } from './open-file.js';
import type { FileMode } from './open.js';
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
    this.file.close('close');
  }

  /** Closes it, unless that has been done. */
  [Symbol.dispose](): void {
    if (!this.file.closed) this.close();
  }

  /** The file's size in bytes. */
  getSize(): number {
    return this.file.alonePart('getSize', () => this.file.driver.size());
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
    this.file.setInfo(hints, 'setInfo');
  }

  /**
   * Collective. From now on this rank sees only the data of `filetype`, repeated from byte `disp`, and counts offsets
   * in etypes. Both file pointers return to 0.
   */
  setView(disp: number, etype: Datatype, filetype: Datatype = etype, datarep = 'native', hints: Info = {}): void {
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
    file.pointer = file.alonePart('seek', () => sought(file, offset, whence, () => file.pointer, 'seek'));
  }

  /** This rank's file pointer, in etypes. */
  getPosition(): number {
    this.file.admit('getPosition');
    return this.file.pointer;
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
    same.size = checkWhole(size, 'size', call);
  };
  file.together(call, check, same);
  file.together(call, () => file.driver[how](size));
}

function sought(file: OpenFile, offset: number, whence: Whence, current: () => number, call: string): number {
  const { view } = file;
  if (!Number.isSafeInteger(offset)) checkWhole(offset, 'offset', call);
  if (whence === 'set') return checkWhole(offset, 'offset', call);
  if (whence === 'current') return checkWhole(current() + offset, 'new position', call);
  if (whence !== 'end') refuse('MPI_ERR_ARG', `whence is ${String(whence)}.`, "Give 'set', 'current' or 'end'.", call);
  if (view.overlapping) {
    refuse('MPI_ERR_UNSUPPORTED_OPERATION', 'A view that shows bytes twice has no one end.', "Seek with 'set'.", call);
  }
  return checkWhole(Math.ceil(view.positionOf(file.driver.size()) / view.unit) + offset, 'new position', call);
}
