import { exposeToTools, type Communicator, type MessageBuffer, type Request, type Status } from '../core/index.js';
import { FileControl } from './file-control.js';
import type { FileOptions } from './mode.js';
import { deleteFile, openFile } from './open.js';
import { begin, end, INDIVIDUAL, move, moveAll, SHARED, start, startAll } from './transfers.js';
import { registerRepresentation, type DataRepresentation } from './views/representation.js';

/**
 * A file that the ranks of a communicator have opened together. A read or a write gives a status, whose count is less
 * than was asked for only when a read meets the end of the file.
 * @group Programs
 */
export class MpiFile extends FileControl {
  /** Collective. Opens a file. A prefix such as `nfs:` on the path forces a driver. */
  static open(comm: Communicator, path: string, options: FileOptions = {}): MpiFile {
    return new MpiFile(openFile(comm, path, options));
  }

  /** Deletes a file, on the calling rank alone. */
  static delete(path: string): void {
    deleteFile(path);
  }

  /** Gives this rank a data representation that `setView` can name. */
  static registerDatarep(name: string, representation: DataRepresentation): void {
    registerRepresentation(name, representation, 'MpiFile.registerDatarep');
  }

  /** Reads at an offset of the view, in etypes. */
  readAt(offset: number, buffer: MessageBuffer): Status {
    return move(this.file, 'readAt', 'read', offset, buffer);
  }

  /** Starts a `readAt`. */
  ireadAt(offset: number, buffer: MessageBuffer): Request {
    return start(this.file, 'ireadAt', 'read', offset, buffer);
  }

  /** Reads at this rank's file pointer, and moves it on by the size of the buffer. */
  read(buffer: MessageBuffer): Status {
    return move(this.file, 'read', 'read', INDIVIDUAL, buffer);
  }

  /** Starts a `read`. */
  iread(buffer: MessageBuffer): Request {
    return start(this.file, 'iread', 'read', INDIVIDUAL, buffer);
  }

  /** Collective. Reads as `readAt` does, merging the accesses of all ranks. */
  readAtAll(offset: number, buffer: MessageBuffer): Status {
    return moveAll(this.file, 'readAtAll', 'read', offset, buffer);
  }

  /** Starts a `readAtAll`. */
  ireadAtAll(offset: number, buffer: MessageBuffer): Request {
    return startAll(this.file, 'ireadAtAll', 'read', offset, buffer);
  }

  /** Begins a split `readAtAll`. A file has one split call at a time. */
  readAtAllBegin(offset: number, buffer: MessageBuffer): void {
    begin(this.file, 'readAtAll', 'read', offset, buffer);
  }

  /** Waits for the `readAtAll` that was begun. */
  readAtAllEnd(): Status {
    return end(this.file, 'readAtAll');
  }

  /** Collective. Reads as `read` does, merging the accesses of all ranks. */
  readAll(buffer: MessageBuffer): Status {
    return moveAll(this.file, 'readAll', 'read', INDIVIDUAL, buffer);
  }

  /** Starts a `readAll`. */
  ireadAll(buffer: MessageBuffer): Request {
    return startAll(this.file, 'ireadAll', 'read', INDIVIDUAL, buffer);
  }

  /** Begins a split `readAll`. A file has one split call at a time. */
  readAllBegin(buffer: MessageBuffer): void {
    begin(this.file, 'readAll', 'read', INDIVIDUAL, buffer);
  }

  /** Waits for the `readAll` that was begun. */
  readAllEnd(): Status {
    return end(this.file, 'readAll');
  }

  /** Reads at the file pointer that all ranks share, and moves it on. They must have the same view. */
  readShared(buffer: MessageBuffer): Status {
    return move(this.file, 'readShared', 'read', SHARED, buffer);
  }

  /** Starts a `readShared`. */
  ireadShared(buffer: MessageBuffer): Request {
    return start(this.file, 'ireadShared', 'read', SHARED, buffer);
  }

  /** Collective. Reads at the shared file pointer, in rank order. */
  readOrdered(buffer: MessageBuffer): Status {
    return moveAll(this.file, 'readOrdered', 'read', SHARED, buffer);
  }

  /** Begins a split `readOrdered`. A file has one split call at a time. */
  readOrderedBegin(buffer: MessageBuffer): void {
    begin(this.file, 'readOrdered', 'read', SHARED, buffer);
  }

  /** Waits for the `readOrdered` that was begun. */
  readOrderedEnd(): Status {
    return end(this.file, 'readOrdered');
  }

  /** Writes at an offset of the view, in etypes. */
  writeAt(offset: number, buffer: MessageBuffer): Status {
    return move(this.file, 'writeAt', 'write', offset, buffer);
  }

  /** Starts a `writeAt`. */
  iwriteAt(offset: number, buffer: MessageBuffer): Request {
    return start(this.file, 'iwriteAt', 'write', offset, buffer);
  }

  /** Writes at this rank's file pointer, and moves it on by the size of the buffer. */
  write(buffer: MessageBuffer): Status {
    return move(this.file, 'write', 'write', INDIVIDUAL, buffer);
  }

  /** Starts a `write`. */
  iwrite(buffer: MessageBuffer): Request {
    return start(this.file, 'iwrite', 'write', INDIVIDUAL, buffer);
  }

  /** Collective. Writes as `writeAt` does, merging the accesses of all ranks. */
  writeAtAll(offset: number, buffer: MessageBuffer): Status {
    return moveAll(this.file, 'writeAtAll', 'write', offset, buffer);
  }

  /** Starts a `writeAtAll`. */
  iwriteAtAll(offset: number, buffer: MessageBuffer): Request {
    return startAll(this.file, 'iwriteAtAll', 'write', offset, buffer);
  }

  /** Begins a split `writeAtAll`. A file has one split call at a time. */
  writeAtAllBegin(offset: number, buffer: MessageBuffer): void {
    begin(this.file, 'writeAtAll', 'write', offset, buffer);
  }

  /** Waits for the `writeAtAll` that was begun. */
  writeAtAllEnd(): Status {
    return end(this.file, 'writeAtAll');
  }

  /** Collective. Writes as `write` does, merging the accesses of all ranks. */
  writeAll(buffer: MessageBuffer): Status {
    return moveAll(this.file, 'writeAll', 'write', INDIVIDUAL, buffer);
  }

  /** Starts a `writeAll`. */
  iwriteAll(buffer: MessageBuffer): Request {
    return startAll(this.file, 'iwriteAll', 'write', INDIVIDUAL, buffer);
  }

  /** Begins a split `writeAll`. A file has one split call at a time. */
  writeAllBegin(buffer: MessageBuffer): void {
    begin(this.file, 'writeAll', 'write', INDIVIDUAL, buffer);
  }

  /** Waits for the `writeAll` that was begun. */
  writeAllEnd(): Status {
    return end(this.file, 'writeAll');
  }

  /** Writes at the file pointer that all ranks share, and moves it on. They must have the same view. */
  writeShared(buffer: MessageBuffer): Status {
    return move(this.file, 'writeShared', 'write', SHARED, buffer);
  }

  /** Starts a `writeShared`. */
  iwriteShared(buffer: MessageBuffer): Request {
    return start(this.file, 'iwriteShared', 'write', SHARED, buffer);
  }

  /** Collective. Writes at the shared file pointer, in rank order. */
  writeOrdered(buffer: MessageBuffer): Status {
    return moveAll(this.file, 'writeOrdered', 'write', SHARED, buffer);
  }

  /** Begins a split `writeOrdered`. A file has one split call at a time. */
  writeOrderedBegin(buffer: MessageBuffer): void {
    begin(this.file, 'writeOrdered', 'write', SHARED, buffer);
  }

  /** Waits for the `writeOrdered` that was begun. */
  writeOrderedEnd(): Status {
    return end(this.file, 'writeOrdered');
  }
}

exposeToTools(MpiFile);
exposeToTools(MpiFile.prototype);
exposeToTools(FileControl.prototype);
exposeToTools(FileControl.prototype, [Symbol.dispose]);
