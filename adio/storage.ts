import {
  BlockPool,
  type DriverFile,
  type FileEvent,
  type GeneralizedRequest,
  type LibraryHost,
  type Region,
  type Request,
  type RequestScript,
} from '../core/index.js';
import type { Operation } from './access.js';
import { bytesOf, type Runs } from './views/runs.js';

const LARGEST_CALL = 2 ** 30;
/** Less than this is moved at once, since handing it to another thread takes longer. */
const LEAST_IN_BACKGROUND = 32 * 1024;
/** A rank that blocks on no more than this moves it itself, if the other thread has not begun. */
const MOST_TAKEN_BACK = 2 ** 20;
/** How long it otherwise attends to the transfer alone. After that it serves messages, and looks every millisecond. */
const UNDIVIDED_MILLISECONDS = 4;

/** Sieving and collective buffers, shared by a rank's files. */
let pool: BlockPool | undefined;
export const buffers = (): BlockPool => (pool ??= new BlockPool());

/** Why a transfer is made, for its event. */
export type Purpose = Pick<FileEvent, 'method' | 'kernel'>;

/** Moves runs of bytes between dense memory and a driver, now or in the background. */
export class Storage {
  constructor(
    readonly driver: DriverFile,
    private readonly host: LibraryHost,
    private readonly path: string,
  ) {}

  /** Whether a nonblocking transfer of some size is handed to another thread. */
  hands(bytes: number): boolean {
    return this.driver.start !== undefined && bytes >= LEAST_IN_BACKGROUND;
  }

  /** Moves one run, and returns the bytes moved: fewer only at the end of the file. */
  moveRun(operation: Operation, memory: Region, offset: number, purpose: Purpose): number {
    return this.report(operation, offset, this.call(operation, memory, 0, memory.bytes, offset), purpose);
  }

  /** Moves runs whose data is packed in `memory`. */
  *move(
    operation: Operation,
    memory: Region,
    runs: Runs,
    purpose: Purpose,
    background: boolean,
  ): RequestScript<number> {
    if (!background || !this.hands(runs.bytes)) {
      return this.report(operation, runs.start, this.callEach(operation, memory, runs), purpose);
    }
    const moved = yield this.start(operation, memory, runs);
    return this.report(operation, runs.start, moved as number, purpose);
  }

  /** Reads bytes that will be written back. Those past the end of the file become zeros. */
  fetch(memory: Region, offset: number, purpose: Purpose): void {
    bytesOf(memory, 0, memory.bytes).fill(0, this.moveRun('read', memory, offset, purpose));
  }

  private start(operation: Operation, memory: Region, runs: Runs): Request<number> {
    const running = this.driver.start!({
      operation,
      data: memory.data,
      at: memory.start,
      runs: Float64Array.from(runs.groups),
    });
    const poll = (request: GeneralizedRequest<number>): void => {
      const bytes = running.poll();
      if (bytes !== undefined) request.resolve(bytes);
    };
    return this.host.mpi.grequestStart<number>({
      poll,
      wait: (request) => {
        if (runs.bytes <= MOST_TAKEN_BACK && running.withdraw?.())
          return request.resolve(this.callEach(operation, memory, runs));
        running.wait?.(UNDIVIDED_MILLISECONDS);
        poll(request);
      },
    });
  }

  private callEach(operation: Operation, memory: Region, { groups }: Runs): number {
    let moved = 0;
    for (let i = 0; i < groups.length; i += 4) {
      const length = groups[i + 1];
      for (let run = 0; run < groups[i + 2]; run++) {
        const step = this.call(operation, memory, moved, length, groups[i] + run * groups[i + 3]);
        moved += step;
        if (step < length) return moved;
      }
    }
    return moved;
  }

  private call(operation: Operation, memory: Region, from: number, length: number, offset: number): number {
    for (let done = 0; done < length; done += LARGEST_CALL) {
      const bytes = bytesOf(memory, from + done, Math.min(length - done, LARGEST_CALL));
      if (operation === 'write') this.driver.write(bytes, offset + done);
      else {
        const got = this.driver.read(bytes, offset + done);
        if (got < bytes.length) return done + got;
      }
    }
    return length;
  }

  private report(operation: Operation, offset: number, bytes: number, purpose: Purpose): number {
    const { events } = this.host;
    if (events.observed) events.next({ type: 'file', operation, path: this.path, offset, bytes, ...purpose });
    return bytes;
  }
}
