// The state of an open file, and the collective calls that change it.
import { Datatype, MpiError, Op, waitAny } from '../core/index.js';
import type {
  Communicator,
  DriverFile,
  LibraryHost,
  Info,
  Request,
  RequestScript,
  SystemCalls,
} from '../core/index.js';
import type { Operation } from './access.js';
import { Backlog } from './backlog.js';
import type { SharedBuffers } from './collective/shared-buffers.js';
import { Coordination } from './coordination.js';
import { agree, finish, together, type Same } from './agreement.js';
import { attempt, fileError, refuse } from './errors.js';
import { changedHints, checkHints } from './hints/resolve.js';
import type { Hints } from './hints/table.js';
import { sieveReach } from './independent.js';
import type { Kernels } from './kernels/choice.js';
import type { FileMode } from './mode.js';
import { Storage } from './storage.js';
import { View, type FileView } from './views/view.js';

/** How long the end of a `using` block waits for the other ranks. */
const PATIENCE_SECONDS = 2;

/** What opening a file settles. */
interface Opened {
  /** The file's own. */
  readonly comm: Communicator;
  readonly host: LibraryHost;
  readonly system: SystemCalls;
  readonly path: string;
  readonly mode: FileMode;
  readonly driverName: string;
  readonly driver: DriverFile;
  readonly hints: Hints;
  readonly aggregators: readonly number[];
  readonly kernels: Kernels;
  readonly sharedBuffers: SharedBuffers;
}

export class OpenFile implements Opened {
  declare readonly comm: Communicator;
  declare readonly host: LibraryHost;
  declare readonly system: SystemCalls;
  declare readonly path: string;
  declare readonly mode: FileMode;
  declare readonly driverName: string;
  declare readonly driver: DriverFile;
  declare readonly hints: Hints;
  declare readonly aggregators: readonly number[];
  declare readonly kernels: Kernels;
  declare readonly sharedBuffers: SharedBuffers;
  readonly storage: Storage;
  readonly backlog: Backlog;
  readonly coordination: Coordination;
  /** Kept, since a communicator remembers the plan of an allreduce on the same array. */
  readonly failureFlag = new Int32Array(1);
  view: View;
  /** The individual file pointer, in etypes. */
  pointer = 0;
  atomic = false;
  /** Whether some rank's view is worth sieving when it writes, so that every independent write takes a lock. */
  writersLock = false;
  /** The split collective call that has begun. */
  split: { readonly name: string; readonly request: Request } | undefined = undefined;
  closed = false;

  constructor(opened: Opened, call: string) {
    Object.assign(this, opened);
    const { comm, driver, host } = this;
    this.storage = new Storage(driver, host, this.path);
    this.backlog = new Backlog(host);
    this.coordination = new Coordination(comm, host.mpi);
    this.view = new View({ disp: 0, etype: Datatype.BYTE, filetype: Datatype.BYTE, datarep: 'native' }, true, call);
    if (!this.mode.append) return;
    this.together(call, () => {
      this.pointer = driver.size();
      if (comm.rank === 0) this.coordination.setPointer(this.pointer);
    });
  }

  admit(call: string): void {
    if (this.closed) refuse('MPI_ERR_FILE', `${MpiError.show(this.path)} has been closed.`, 'Open it again.', call);
  }

  /** Refuses a collective call while a split one is in progress. */
  admitCollective(call: string): void {
    this.admit(call);
    const name = this.split?.name;
    if (name) refuse('MPI_ERR_IO', `${name}Begin has not been ended.`, `Call ${name}End first.`, call);
  }

  permit(operation: Operation, call: string): void {
    const { access } = this.mode;
    if (access === operation || access === 'readwrite') return;
    const code = access === 'read' ? 'MPI_ERR_READ_ONLY' : 'MPI_ERR_ACCESS';
    refuse(code, `The file was opened only to ${access}.`, "Open it with the access 'readwrite'.", call);
  }

  permitRandomAccess(call: string): void {
    if (!this.mode.sequential) return;
    const remedy = 'Only read or write at the shared file pointer, or leave out sequential.';
    refuse('MPI_ERR_UNSUPPORTED_OPERATION', 'The file was opened as sequential.', remedy, call);
  }

  /** Runs a step of a call that this rank makes alone. */
  locally<T>(call: string, action: () => T): T {
    this.admit(call);
    try {
      return action();
    } catch (error) {
      throw fileError(error, this.path, call);
    }
  }

  /** Runs a step of a collective call, once this rank's nonblocking operations are over. */
  together<T>(call: string, action: () => T, same?: Same): T {
    this.admitCollective(call);
    this.backlog.settle();
    this.coordination.beginPeriod();
    return together(this.comm, this.path, call, action, same);
  }

  /** Changes the hints and the view, or neither. */
  reconfigure(info: Info, viewOf: () => View, call: string, same?: Same): void {
    const { comm, hints } = this;
    const [given, view] = this.together(call, () => [checkHints(info, call), viewOf()] as const, same);
    const changes = changedHints(comm, given, hints, call);
    this.kernels.check(changes.tsmpi_cb_kernel ?? 'automatic', call);
    Object.assign(hints, changes);
    this.view = view;
    if (this.mode.access === 'read') return;
    this.writersLock = comm.allreduceValue(Number(this.wouldSieveWrites()), Op.MAX) === 1;
    if (this.writersLock) this.coordination.enableLocks();
  }

  wouldSieveWrites(): boolean {
    return this.view.meanStride < sieveReach(this, 'write');
  }

  setView(given: Omit<FileView, 'disp'> & { readonly disp: number | 'current' }, info: Info, call: string): void {
    const { coordination, view: old } = this;
    // Until all ranks are here, one may still move the shared pointer.
    if (this.mode.sequential) this.together(call, () => undefined);
    const same = { 'size of the etype': 0, 'data representation': 0 };
    const viewOf = (): View => {
      const current = given.disp === 'current' && this.mode.sequential;
      if (!current) this.permitRandomAccess(call);
      const disp = current ? old.offsetOf(coordination.advancePointer(0) * old.unit) : (given.disp as number);
      const view = new View({ ...given, disp }, this.mode.access !== 'read', call);
      same['size of the etype'] = view.unit;
      same['data representation'] = [...given.datarep].reduce((hash, c) => (hash * 31 + c.charCodeAt(0)) % 2 ** 40, 0);
      return view;
    };
    this.reconfigure(info, viewOf, call, same);
    this.pointer = 0;
    this.together(call, () => this.comm.rank === 0 && coordination.setPointer(0));
  }

  /** If `patient` is false, the wait for other ranks is short: this one may be leaving with an error. */
  close(call: string, patient: boolean): void {
    const { host, path } = this;
    if (patient) this.admitCollective(call);
    this.closed = true;
    if (host.mpi.finalized) return this.driver.close();
    this.backlog.settle();
    const script = this.endTogether(
      call,
      attempt(path, call, () => this.driver.close()),
    );
    this.coordination.free(patient);
    if (patient) return finish(script);
    const ending = host.start(script);
    const limit = host.mpi.wtime() + PATIENCE_SECONDS;
    const timer = host.mpi.grequestStart({
      poll: (request) => void (host.mpi.wtime() > limit && request.resolve()),
    });
    waitAny([ending, timer]);
    if (timer.test()) return;
    timer.resolve();
    ending.wait();
  }

  private *endTogether(call: string, failure: MpiError | undefined): RequestScript {
    const { comm, path } = this;
    try {
      yield* agree(comm, call, failure);
      if (!this.mode.deleteOnClose) return;
      yield* agree(
        comm,
        call,
        attempt(path, call, () => comm.rank === 0 && this.system.unlink(path)),
      );
    } finally {
      comm.free();
    }
  }
}
