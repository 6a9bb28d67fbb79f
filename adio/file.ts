import { exposeToTools, type Communicator, type MessageBuffer, type Request, type Status } from '../core/index.js';
import { FileControl } from './file-control.js';
import { INDIVIDUAL } from './open-file.js';
import { deleteFile, openFile, type FileOptions } from './open.js';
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
    return this.file.move('readAt', 'read', offset, buffer);
  }

  /** Starts a `readAt`. */
  ireadAt(offset: number, buffer: MessageBuffer): Request {
    return this.file.start('ireadAt', 'read', offset, buffer);
  }

  /** Reads at this rank's file pointer, and moves it on by the size of the buffer. */
  read(buffer: MessageBuffer): Status {
    return this.file.move('read', 'read', INDIVIDUAL, buffer);
  }

  /** Starts a `read`. */
  iread(buffer: MessageBuffer): Request {
    return this.file.start('iread', 'read', INDIVIDUAL, buffer);
  }

  /** Collective. Reads as `readAt` does, merging the accesses of all ranks. */
  readAtAll(offset: number, buffer: MessageBuffer): Status {
    return this.file.moveAll('readAtAll', 'read', offset, buffer);
  }

  /** Starts a `readAtAll`. */
  ireadAtAll(offset: number, buffer: MessageBuffer): Request {
    return this.file.startAll('ireadAtAll', 'read', offset, buffer);
  }

  /** Collective. Reads as `read` does, merging the accesses of all ranks. */
  readAll(buffer: MessageBuffer): Status {
    return this.file.moveAll('readAll', 'read', INDIVIDUAL, buffer);
  }

  /** Starts a `readAll`. */
  ireadAll(buffer: MessageBuffer): Request {
    return this.file.startAll('ireadAll', 'read', INDIVIDUAL, buffer);
  }

  /** Writes at an offset of the view, in etypes. */
  writeAt(offset: number, buffer: MessageBuffer): Status {
    return this.file.move('writeAt', 'write', offset, buffer);
  }

  /** Starts a `writeAt`. */
  iwriteAt(offset: number, buffer: MessageBuffer): Request {
    return this.file.start('iwriteAt', 'write', offset, buffer);
  }

  /** Writes at this rank's file pointer, and moves it on by the size of the buffer. */
  write(buffer: MessageBuffer): Status {
    return this.file.move('write', 'write', INDIVIDUAL, buffer);
  }

  /** Starts a `write`. */
  iwrite(buffer: MessageBuffer): Request {
    return this.file.start('iwrite', 'write', INDIVIDUAL, buffer);
  }

  /** Collective. Writes as `writeAt` does, merging the accesses of all ranks. */
  writeAtAll(offset: number, buffer: MessageBuffer): Status {
    return this.file.moveAll('writeAtAll', 'write', offset, buffer);
  }

  /** Starts a `writeAtAll`. */
  iwriteAtAll(offset: number, buffer: MessageBuffer): Request {
    return this.file.startAll('iwriteAtAll', 'write', offset, buffer);
  }

  /** Collective. Writes as `write` does, merging the accesses of all ranks. */
  writeAll(buffer: MessageBuffer): Status {
    return this.file.moveAll('writeAll', 'write', INDIVIDUAL, buffer);
  }

  /** Starts a `writeAll`. */
  iwriteAll(buffer: MessageBuffer): Request {
    return this.file.startAll('iwriteAll', 'write', INDIVIDUAL, buffer);
  }
}

exposeToTools(MpiFile);
exposeToTools(MpiFile.prototype);
exposeToTools(FileControl.prototype);
