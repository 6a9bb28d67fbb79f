import { closest } from 'fastest-levenshtein';

/**
 * The error classes of the MPI standard that tsmpi reports.
 * @group Programs
 */
export type ErrorCode =
  | 'MPI_ERR_ACCESS'
  | 'MPI_ERR_AMODE'
  | 'MPI_ERR_ARG'
  | 'MPI_ERR_ASSERT'
  | 'MPI_ERR_BAD_FILE'
  | 'MPI_ERR_BUFFER'
  | 'MPI_ERR_COMM'
  | 'MPI_ERR_CONVERSION'
  | 'MPI_ERR_COUNT'
  | 'MPI_ERR_DIMS'
  | 'MPI_ERR_DISP'
  | 'MPI_ERR_DUP_DATAREP'
  | 'MPI_ERR_FILE'
  | 'MPI_ERR_FILE_EXISTS'
  | 'MPI_ERR_FILE_IN_USE'
  | 'MPI_ERR_GROUP'
  | 'MPI_ERR_INFO'
  | 'MPI_ERR_INFO_VALUE'
  | 'MPI_ERR_INTERN'
  | 'MPI_ERR_IO'
  | 'MPI_ERR_KEYVAL'
  | 'MPI_ERR_LOCKTYPE'
  | 'MPI_ERR_NOT_SAME'
  | 'MPI_ERR_NO_MEM'
  | 'MPI_ERR_NO_SPACE'
  | 'MPI_ERR_NO_SUCH_FILE'
  | 'MPI_ERR_OP'
  | 'MPI_ERR_OTHER'
  | 'MPI_ERR_PROC_ABORTED'
  | 'MPI_ERR_QUOTA'
  | 'MPI_ERR_RANK'
  | 'MPI_ERR_READ_ONLY'
  | 'MPI_ERR_REQUEST'
  | 'MPI_ERR_RMA_ATTACH'
  | 'MPI_ERR_RMA_FLAVOR'
  | 'MPI_ERR_RMA_RANGE'
  | 'MPI_ERR_RMA_SHARED'
  | 'MPI_ERR_RMA_SYNC'
  | 'MPI_ERR_ROOT'
  | 'MPI_ERR_SIZE'
  | 'MPI_ERR_TAG'
  | 'MPI_ERR_TOPOLOGY'
  | 'MPI_ERR_TRUNCATE'
  | 'MPI_ERR_TYPE'
  | 'MPI_ERR_UNSUPPORTED_DATAREP'
  | 'MPI_ERR_UNSUPPORTED_OPERATION'
  | 'MPI_ERR_WIN';

/**
 * Where an error arose, and what led to it.
 * @group Plugins
 */
export interface ErrorOrigin {
  /** The MPI call that failed, such as `recv`. */
  call?: string;
  /** The world rank at fault. Defaults to the rank that creates the error. */
  rank?: number;
  /** The error that led to this one. */
  cause?: unknown;
}

let ownRank: number | undefined;

/** Makes later errors of this thread name its rank. */
export function setErrorRank(rank: number | undefined): void {
  ownRank = rank;
}

/**
 * Every error that tsmpi throws. Its message gives the rank, the call, the cause and the remedy.
 * @group Programs
 */
export class MpiError extends Error {
  /** Always `MpiError`. */
  override readonly name = 'MpiError';
  /** The standard's error class. */
  readonly code: ErrorCode;
  /** The world rank at fault, unless the error arose outside a job. */
  readonly rank: number | undefined;
  /** The call that failed, if one did. */
  readonly call: string | undefined;
  /** What went wrong. */
  readonly problem: string;
  /** What to do about it. */
  readonly remedy: string;

  /** Shows a caller's argument briefly, for a `problem`. */
  static readonly show: (value: unknown) => string = show;
  /** The `remedy` for a misspelt name: the nearest of the valid ones. */
  static readonly suggest: (name: string, valid: readonly string[]) => string = suggest;

  /** Give `problem` and `remedy` as sentences. */
  constructor(code: ErrorCode, problem: string, remedy: string, origin: ErrorOrigin = {}) {
    const rank = origin.rank ?? ownRank;
    const place = [origin.call && ` in ${origin.call}`, rank !== undefined && ` on rank ${rank}`].filter(Boolean);
    super(`${code}${place.join('')}: ${problem} ${remedy}`, 'cause' in origin ? { cause: origin.cause } : undefined);
    this.code = code;
    this.rank = rank;
    this.call = origin.call;
    this.problem = problem;
    this.remedy = remedy;
    // The message already says both, and Node prints enumerable fields again under the stack.
    Object.defineProperties(this, { problem: { enumerable: false }, remedy: { enumerable: false } });
  }
}

/** Shows a caller's argument in an error message, briefly. */
export function show(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.length > 80 ? `${value.slice(0, 80)}...` : value);
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'object' || value === null) return String(value);
  // The bundler puts an underscore before the name of a class that mentions itself.
  return `an instance of ${value.constructor?.name?.replace(/^_/, '') ?? 'Object'}`;
}

/** The remedy for a misspelt name. */
export function suggest(name: string, valid: readonly string[]): string {
  return valid.length === 0 ? 'There is none to choose from.' : `Did you mean "${closest(name.slice(0, 200), valid)}"?`;
}
