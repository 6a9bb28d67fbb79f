// Journals the calls of MPI-IO, and checks what one rank can tell by itself.
import { MpiError, Region, type InterceptedCall, type MessageBuffer, type Mpi } from '../../../../core/index.js';
import { isCommunicator } from '../../common/communicators.js';
import type { FindingPlace } from '../../common/finding.js';
import { unknownHints } from '../checks/file-hint.js';
import { pendingOnFile } from '../checks/file-pending.js';
import { unportableView } from '../checks/file-portability.js';
import { foreignBuffer, foreignFiletype } from '../checks/file-type.js';
import { describeWholeView } from '../checks/file-view.js';
import { leftFile } from '../checks/leftovers.js';
import type { FileEntry } from '../entries.js';
import { NOT_MINE, tolerantly, type Desk, type Operation, type Proceed, type Scribe } from './desk.js';
import { canonical, coverInFile, type FileHandle, type FileView } from './file-handle.js';
import { Team } from './team.js';

const TRANSFER = /^(i)?(read|write)(At)?(All|Shared|Ordered)?(Begin)?$/;
const CONTROLS = ['close', 'sync', 'setView', 'setInfo', 'setSize', 'preallocate', 'setAtomicity', 'seekShared'];

interface Watched {
  readonly file: FileHandle;
  readonly path: string;
  readonly team: Team;
  readonly opened: FindingPlace;
  /** How many views have been set. */
  views: number;
}

const closed = (error: unknown): boolean => error instanceof MpiError && error.code === 'MPI_ERR_FILE';

export class FileScribe implements Scribe {
  private readonly files = new Map<object | undefined, Watched>();

  constructor(
    private readonly desk: Desk,
    private readonly mpi: Mpi,
  ) {}

  around(call: InterceptedCall, proceed: Proceed): unknown {
    const { name, target, args } = call;
    if (typeof target === 'function' && 'registerDatarep' in target) {
      if (name === 'open') return this.open(call, proceed);
      if (name !== 'delete' || typeof args[0] !== 'string') return proceed();
      const path = canonical(args[0]);
      proceed();
      return void this.desk.journal.add({ kind: 'file', action: 'delete', path, at: this.desk.placeOf(call) });
    }
    const watched = this.files.get(target);
    if (watched === undefined) return NOT_MINE;
    const transfer = TRANSFER.exec(name);
    if (transfer !== null) return this.transfer(watched, transfer, call, proceed);
    if (name.endsWith('End')) return this.endSplit(watched, proceed);
    if (name === 'dispose') return this.control(watched, { ...call, name: 'close' }, proceed);
    return CONTROLS.includes(name) ? this.control(watched, call, proceed) : proceed();
  }

  finish(): void {
    for (const { opened, path } of this.files.values()) this.desk.journal.report(leftFile(opened, path));
  }

  private note(
    { path, team }: Watched,
    action: FileEntry['action'],
    at: FindingPlace,
    more?: Partial<FileEntry>,
  ): FileEntry {
    return this.desk.journal.add({ kind: 'file', action, path, handle: team.id, at, ...more });
  }

  private open(call: InterceptedCall, proceed: Proceed): unknown {
    const [comm, name, options] = call.args as [unknown, string, { hints?: object } | undefined];
    if (!isCommunicator(comm)) return proceed();
    const [parent, at] = [Team.of(this.desk, comm), this.desk.placeOf(call)];
    const file = parent.call(at, proceed) as FileHandle;
    const watched = { file, path: canonical(name), team: parent.child(), opened: at, views: 0 };
    this.files.set(file, watched);
    this.note(watched, 'open', at, { size: file.getSize() });
    this.desk.journal.report(unknownHints(options?.hints, file.getInfo(), at));
    return file;
  }

  private control(watched: Watched, call: InterceptedCall, proceed: Proceed): unknown {
    const { journal } = this.desk;
    const { file, team } = watched;
    const { name, args } = call;
    const at = this.desk.placeOf(call);
    if (name !== 'setInfo' && name !== 'seekShared') journal.report(pendingOnFile(at, this.desk.openOf(file)));
    // These come first, so that whoever has left the call knows of them.
    if (name === 'sync' || name === 'close') this.note(watched, name, at);
    const [disp, etype, filetype = etype, datarep = 'native', hints] = args;
    const view = name === 'setView' ? ({ disp, etype, filetype, datarep } as FileView) : undefined;
    const wholeView = name === 'seekShared' ? describeWholeView(file.getView()) : undefined;
    try {
      team.call(at, proceed, { etypeExtent: view?.etype?.extent, wholeView }, closed);
    } finally {
      if (name === 'close') this.files.delete(file);
    }
    if (view) watched.views++;
    if (name === 'setSize') this.resized(watched, at, args[0] as number);
    if (name === 'setInfo' || view)
      journal.report(unknownHints((view ? hints : args[0]) as object, file.getInfo(), at));
    if (view) journal.report(foreignFiletype(view, at) ?? unportableView(view, at));
    return undefined;
  }

  /** One rank speaks for all, between two meetings, so that the cut follows earlier writes and precedes later ones. */
  private resized(watched: Watched, at: FindingPlace, size: number): void {
    if (at.rank === watched.team.members[0]) this.note(watched, 'resize', at, { size });
    watched.team.call(at, () => undefined);
  }

  private endSplit(watched: Watched, proceed: Proceed): unknown {
    const status = proceed();
    this.desk.reported(watched);
    return status;
  }

  private transfer(watched: Watched, parts: RegExpExecArray, call: InterceptedCall, proceed: Proceed): unknown {
    const { desk } = this;
    const { file, team } = watched;
    const [name, nonblocking, action, explicit, together, split] = parts;
    const at = desk.placeOf(call);
    const shared = together === 'Shared' || together === 'Ordered';
    const region = tolerantly(() => Region.of(call.args[explicit ? 1 : 0] as MessageBuffer, name));
    const wholeView = shared ? describeWholeView(file.getView()) : undefined;
    const size = action === 'read' ? file.getSize() : undefined;
    const alone: Operation = (start) => [start(), () => undefined];
    const operation = together === 'All' || together === 'Ordered' ? team.operation(at, { wholeView }, closed) : alone;
    const noteAt = (offset: number | undefined): FileEntry | undefined => {
      const cover = region && tolerantly(() => coverInFile(file, offset, region));
      const { spans, partial } = cover ?? {};
      const atomic = file.getAtomicity?.() ?? false;
      const sharedView = together === 'Shared' ? { number: watched.views, whole: wholeView! } : undefined;
      return cover && this.note(watched, action as 'read' | 'write', at, { size, spans, partial, atomic, sharedView });
    };
    // Noted first: the ranks of a collective call access the file side by side, and not one after another.
    const noted = shared
      ? undefined
      : noteAt(explicit ? (call.args[0] as number) : tolerantly(() => file.getPosition()));
    const buffers = { [action === 'read' ? 'writes' : 'reads']: region ? [region] : [] };
    let given: number | undefined;
    const watch = shared
      ? this.mpi.events$.subscribe((event) => event.type === 'sharedPointer' && (given ??= event.offset))
      : undefined;
    try {
      const result = desk.perform(
        nonblocking || split ? 'nonblocking' : 'blocking',
        { at, buffers, owner: file },
        operation,
        // A split call has no request, so the file's record stands for one.
        split ? () => (proceed(), watched) : proceed,
      );
      if (shared) noteAt(given);
      // The place was known too late to be noted first, so another meeting keeps it before what any rank does next.
      if (together === 'Ordered') team.call(at, () => undefined);
      desk.journal.report(foreignBuffer(file.getView(), region!, at));
      return split ? undefined : result;
    } catch (error) {
      if (noted) desk.journal.retract(noted);
      throw error;
    } finally {
      watch?.unsubscribe();
    }
  }
}
