// Turns the system's errors into MPI's, and takes a failure on one rank to all.
import { MpiError, Op, IN_PLACE, type Communicator, type ErrorCode, type RequestScript } from '../core/index.js';

const NO_PERMISSION = ['MPI_ERR_ACCESS', 'Check the permissions of the file and its folders.'] as const;
const BAD_PATH = ['MPI_ERR_BAD_FILE', 'Give the path of a regular file.'] as const;
const IN_USE = ['MPI_ERR_FILE_IN_USE', 'Try again once nothing else is using it.'] as const;

const CLASSES: Readonly<Record<string, readonly [ErrorCode, string]>> = {
  ENOENT: ['MPI_ERR_NO_SUCH_FILE', 'Check the path; a new file needs create: true and a folder that exists.'],
  EEXIST: ['MPI_ERR_FILE_EXISTS', 'Delete it first, or leave out exclusive.'],
  EACCES: NO_PERMISSION,
  EPERM: NO_PERMISSION,
  EROFS: ['MPI_ERR_READ_ONLY', 'Write to another file system.'],
  ENOSPC: ['MPI_ERR_NO_SPACE', 'Free some space, and write the data again.'],
  EDQUOT: ['MPI_ERR_QUOTA', 'Free some of your quota, and write the data again.'],
  EFBIG: ['MPI_ERR_IO', 'Keep within the largest file that this file system and ulimit allow.'],
  ENAMETOOLONG: BAD_PATH,
  ENOTDIR: BAD_PATH,
  EISDIR: BAD_PATH,
  ELOOP: BAD_PATH,
  EBUSY: IN_USE,
  ETXTBSY: IN_USE,
};

export function refuse(code: ErrorCode, problem: string, remedy: string, call: string): never {
  throw new MpiError(code, problem, remedy, { call });
}

/** Checks an offset or a size. */
export function checkWhole(value: number, what: string, call: string): number {
  if (Number.isSafeInteger(value) && value >= 0) return value;
  return refuse('MPI_ERR_ARG', `The ${what} is ${MpiError.show(value)}.`, 'Give a whole number from 0.', call);
}

export function fileError(cause: unknown, path: string, call: string): MpiError {
  if (cause instanceof MpiError) return cause;
  const { code = '', message = String(cause) } = (cause ?? {}) as NodeJS.ErrnoException;
  const [errorClass, remedy] = CLASSES[code] ?? ['MPI_ERR_IO', 'Check the file system, and repeat the call.'];
  return new MpiError(errorClass, `${MpiError.show(path)} failed with ${message}.`, remedy, { call, cause });
}

/** A value that all ranks must give, under the name that an error calls it by. */
export type Same = Readonly<Record<string, number>>;

/** Ends on no rank before all have begun. If any has a failure, all throw: the others that of the lowest such rank. */
export function* agree(
  comm: Communicator,
  call: string,
  failure: MpiError | undefined,
  same: Same = {},
): RequestScript {
  const values = Object.values(same);
  const least = Float64Array.of(failure ? comm.rank : comm.size, ...values, ...values.map((value) => -value));
  yield comm.iallreduce(IN_PLACE, least, Op.MIN);
  if (least[0] < comm.size) {
    const told = failure && [failure.code, failure.problem, failure.remedy, failure.rank];
    const [code, problem, remedy, rank] = (yield comm.ibcastValue(told, least[0])) as [
      ErrorCode,
      string,
      string,
      number,
    ];
    throw failure ?? new MpiError(code, problem, remedy, { call, rank });
  }
  const odd = Object.keys(same).find((_, i) => least[1 + i] !== -least[1 + values.length + i]);
  if (odd) refuse('MPI_ERR_NOT_SAME', `The ranks differ in the ${odd}.`, 'Give the same on every rank.', call);
}

/** Runs a script in a blocking call. */
export function finish<T>(script: RequestScript<T>): T {
  let step = script.next();
  while (!step.done) {
    let value: unknown;
    try {
      value = step.value.wait();
    } catch (error) {
      step = script.throw(error);
      continue;
    }
    step = script.next(value);
  }
  return step.value;
}

/** Runs an action, and returns its failure. */
export function attempt(path: string, call: string, action: () => unknown): MpiError | undefined {
  try {
    action();
    return undefined;
  } catch (error) {
    return fileError(error, path, call);
  }
}

/** Runs an action on every rank, and throws on all if it throws on any. It may fill in the values of `same`. */
export function together<T>(comm: Communicator, path: string, call: string, action: () => T, same?: Same): T {
  let result: T | undefined;
  const failure = attempt(path, call, () => (result = action()));
  finish(agree(comm, call, failure, same));
  return result as T;
}
