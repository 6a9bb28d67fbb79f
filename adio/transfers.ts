// The reads and writes of an open file: independent or collective, and blocking, nonblocking or split.
import type { MessageBuffer, MpiError, Request, RequestScript, Status } from '../core/index.js';
import { Access, type Operation } from './access.js';
import { collective, type Part } from './collective/index.js';
import { finish } from './agreement.js';
import { attempt, fileError, refuse } from './errors.js';
import { independent, moveAlone } from './independent.js';
import type { OpenFile } from './open-file.js';

export const INDIVIDUAL = Symbol('the individual file pointer');
export const SHARED = Symbol('the shared file pointer');
/** Where a transfer begins: at an offset in etypes, or at a file pointer. */
type Place = number | typeof INDIVIDUAL | typeof SHARED;

type Call<T> = (file: OpenFile, call: string, operation: Operation, place: Place, buffer: MessageBuffer) => T;

const prepare: Call<Access> = (file, call, operation, place, buffer) => {
  file.admit(call);
  file.permit(operation, call);
  const access = new Access(call, operation, file.view, buffer);
  if (place === SHARED) return atShared(file, access, file.coordination.advancePointer(access.etypes));
  file.permitRandomAccess(call);
  if (place !== INDIVIDUAL) return access.at(place);
  access.at(file.pointer);
  file.pointer += access.etypes;
  return access;
};

/** One rank's part in a collective call: an access, or the reason why there is none. */
const preparePart: Call<Access | MpiError> = (file, call, operation, place, buffer) => {
  file.admitCollective(call);
  if (place === SHARED) return prepareOrdered(file, call, operation, buffer);
  try {
    return prepare(file, call, operation, place, buffer);
  } catch (error) {
    return fileError(error, file.path, call);
  }
};

function prepareOrdered(file: OpenFile, call: string, operation: Operation, buffer: MessageBuffer): Access | MpiError {
  const { comm, coordination } = file;
  const access = file.together(
    call,
    () => (file.permit(operation, call), new Access(call, operation, file.view, buffer)),
  );
  const upToHere = comm.scanValue(access.etypes);
  const last = comm.size - 1;
  const base = comm.bcastValue(comm.rank === last ? coordination.advancePointer(upToHere) : undefined, last);
  return attempt(file.path, call, () => atShared(file, access, base + upToHere - access.etypes)) ?? access;
}

/** Only the pointer knows where such an access goes, so tools are told. */
function atShared({ host, path }: OpenFile, access: Access, offset: number): Access {
  if (host.events.observed) host.events.next({ type: 'sharedPointer', path, offset });
  return access.at(offset);
}

function moveNow(file: OpenFile, access: Access): Status {
  try {
    return access.complete(file.atomic && access.stream.bytes > 0 ? atomically(file, access) : moveAlone(file, access));
  } catch (error) {
    throw fileError(error, file.path, access.call);
  }
}

function atomically(file: OpenFile, access: Access): number {
  file.coordination.lock(access.start, access.end, access.operation === 'write');
  try {
    return file.driver.coherently(access.operation, () => finish(independent(file, access, true)));
  } finally {
    file.coordination.unlock();
  }
}

/** Moves the data now, and keeps the outcome for later. */
function outcomeOf(file: OpenFile, access: Access): Status | MpiError {
  let status: Status | undefined;
  return attempt(file.path, access.call, () => (status = moveNow(file, access))) ?? status!;
}

export const move: Call<Status> = (file, call, operation, place, buffer) =>
  moveNow(file, prepare(file, call, operation, place, buffer));

export const start: Call<Request> = (file, call, operation, place, buffer) => {
  const access = prepare(file, call, operation, place, buffer);
  const guarded = operation === 'write' && file.writersLock;
  // What needs a lock is done at once. Sieving is so much the faster way that overlap would not make up for its loss.
  if (file.atomic || !file.storage.hands(access.stream.bytes) || (guarded && file.wouldSieveWrites())) {
    const outcome = outcomeOf(file, access);
    const request = file.host.mpi.grequestStart<Status>();
    if (outcome instanceof Error) request.reject(outcome);
    else request.resolve(outcome);
    return request;
  }
  if (guarded) file.coordination.announceUnlockedWrites();
  access.background = true;
  return file.backlog.start(inBackground(file, access), false);
};

function* inBackground(file: OpenFile, access: Access): RequestScript<Status> {
  try {
    return access.complete(yield* independent(file, access, false));
  } catch (error) {
    throw fileError(error, file.path, access.call);
  }
}

/** In atomic mode each rank's access must be one step, so it makes it alone, and only the outcome is collective. */
const partOf: Call<Part> = (file, call, operation, place, buffer) => {
  const part = preparePart(file, call, operation, place, buffer);
  return file.atomic && part instanceof Access ? outcomeOf(file, part) : part;
};

export const moveAll: Call<Status> = (file, call, operation, place, buffer) => {
  const part = partOf(file, call, operation, place, buffer);
  file.backlog.settle();
  return finish(collective(file, call, operation, part, false));
};

export const startAll: Call<Request> = (file, call, operation, place, buffer) => {
  const part = partOf(file, call, operation, place, buffer);
  if (part instanceof Access) part.background = true;
  return file.backlog.start(collective(file, call, operation, part, true), true);
};

export const begin: Call<void> = (file, name, operation, place, buffer) => {
  file.split = { name, request: startAll(file, `${name}Begin`, operation, place, buffer) };
};

export function end(file: OpenFile, name: string): Status {
  const { split } = file;
  file.admit(`${name}End`);
  if (split?.name !== name) {
    const problem = split ? `The call in progress is ${split.name}Begin.` : 'No split call is in progress.';
    refuse('MPI_ERR_IO', problem, `Pair ${name}End with ${name}Begin.`, `${name}End`);
  }
  file.split = undefined;
  return split.request.wait();
}
