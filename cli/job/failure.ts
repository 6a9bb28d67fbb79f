// The ways in which a job fails, each as an error for `launch` and as an exit code and a report for the command line.
import { constants } from 'node:os';
import { MpiError, type ErrorCode } from '../../core/errors.js';
import { UNSETTLED_AWAIT, type Thrown } from './protocol.js';
import { unpackThrown } from './thrown.js';

export interface Failure {
  error: MpiError;
  /** From 1 to 255. */
  exitCode: number;
  report: string;
}

// A shell sees only the low byte, and a failure must never look like success.
const toExitCode = (code: number): number => code & 255 || 1;

function ended(rank: number, event: string, remedy: string, code = 1, errorCode?: ErrorCode): Failure {
  return {
    error: new MpiError(errorCode ?? 'MPI_ERR_PROC_ABORTED', `Rank ${rank} ${event}`, remedy, { rank }),
    exitCode: toExitCode(code),
    report: `rank ${rank} ${event} ${remedy}`,
  };
}

export function threw(rank: number, thrown: Thrown): Failure {
  const { mpi, summary, text } = thrown;
  const origin = { rank, call: mpi?.call, cause: unpackThrown(thrown) };
  const error = mpi
    ? new MpiError(mpi.code, mpi.problem, mpi.remedy, origin)
    : new MpiError(
        'MPI_ERR_PROC_ABORTED',
        `Rank ${rank} threw ${summary.replace(/\.?$/, '.')}`,
        'See the cause of this error.',
        origin,
      );
  return { error, exitCode: 1, report: `rank ${rank} failed, which ended the job.\n${text}` };
}

export function aborted(rank: number, code: number, reason: string): Failure {
  const event = `aborted the job with code ${code}${reason ? ':' : '.'}`;
  return ended(rank, event, reason || 'The other ranks were stopped.', code);
}

export function exited(rank: number, code: number): Failure {
  const remedy =
    code === UNSETTLED_AWAIT
      ? 'Node uses this code when a program awaits a promise that nothing can settle.'
      : 'That ended the job.';
  return ended(rank, `exited with code ${code}.`, remedy, code);
}

/** A process ended while these ranks were running in it. */
export function died(
  [rank, ...others]: readonly number[],
  code: number | null,
  signal: NodeJS.Signals | null,
): Failure {
  const event = signal ? `was killed by ${signal}` : `lost its process, which exited with code ${code}`;
  const company = others.length > 0 ? `, and with it rank ${others.join(', ')}` : '';
  const remedy = signal === 'SIGKILL' ? 'If nobody sent that, the system ran out of memory.' : 'That ended the job.';
  return ended(rank, `${event}${company}.`, remedy, signal ? 128 + constants.signals[signal] : (code ?? 1));
}

export function neverJoined(rank: number): Failure {
  const event = 'ended without calling init(), where other ranks wait for it.';
  return ended(rank, event, 'Call init() on every rank or on none.', 1, 'MPI_ERR_OTHER');
}

export function neverLeft(rank: number): Failure {
  const event = 'ended without finalizing, so other ranks may wait for it for ever.';
  return ended(rank, event, "Await init(), and leave its listener for the 'exit' event in place.", 1, 'MPI_ERR_OTHER');
}

export function gaveNoResult(rank: number): Failure {
  return ended(rank, 'exited before its function returned.', 'Return from it instead of calling process.exit().');
}

export function cancelled(reason: unknown): Failure {
  return interrupted('The job was cancelled by its signal.', 'See the cause of this error.', reason);
}

/** A failure that is no rank's fault. */
export function interrupted(problem: string, remedy: string, cause: unknown): Failure {
  const error = new MpiError('MPI_ERR_PROC_ABORTED', problem, remedy, { cause });
  return { error, exitCode: 1, report: `${problem} ${remedy}` };
}
