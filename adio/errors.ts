// Turns the system's errors into MPI's.
import { constants } from 'node:os';
import { MpiError, type ErrorCode } from '../core/index.js';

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

/** The name of a system's error. libuv has none for some, such as EDQUOT and ESTALE, which Node reports by number. */
export function nameOf({ code = '', errno = 0 }: NodeJS.ErrnoException): string {
  if (Object.hasOwn(constants.errno, code)) return code;
  return Object.entries(constants.errno).find(([, number]) => number === -errno)?.[0] ?? code;
}

export function fileError(cause: unknown, path: string, call: string): MpiError {
  if (cause instanceof MpiError) return cause;
  const error = (cause ?? {}) as NodeJS.ErrnoException;
  const { message = String(cause) } = error as Partial<Error>;
  const [errorClass, remedy] = CLASSES[nameOf(error)] ?? ['MPI_ERR_IO', 'Check the file system, and repeat the call.'];
  return new MpiError(errorClass, `${MpiError.show(path)} failed with ${message}.`, remedy, { call, cause });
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
