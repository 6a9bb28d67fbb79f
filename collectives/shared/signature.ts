// One word that sums up a call, so that ranks can see at no cost whether they make the same one.
import { MpiError, type CollectiveOperation } from '../../core/index.js';

const OPERATIONS: readonly CollectiveOperation[] = [
  ...(['barrier', 'bcast', 'gather', 'gatherv', 'scatter', 'scatterv', 'allgather', 'allgatherv'] as const),
  ...(['alltoall', 'alltoallv', 'reduce', 'allreduce'] as const),
];
const ROOT_BITS = 12;
const SIZE_BITS = 14;
const ROOT_MASK = 2 ** ROOT_BITS - 1;

/** A signature tells smaller sizes apart; from this one on, the exact size must be compared too. */
export const LARGE = 2 ** SIZE_BITS - 1;

/** The operation's share of its signatures. */
export function kindOf(operation: CollectiveOperation): number {
  return OPERATIONS.indexOf(operation) << (ROOT_BITS + SIZE_BITS);
}

export function signatureOf(kind: number, root: number, bytes: number): number {
  return kind | ((root & ROOT_MASK) << SIZE_BITS) | (bytes < LARGE ? bytes : LARGE);
}

const operationIn = (signature: number): CollectiveOperation => OPERATIONS[signature >> (ROOT_BITS + SIZE_BITS)];
const rootIn = (signature: number): number => (signature >> SIZE_BITS) & ROOT_MASK;
const REMEDY = 'Make the same call on every rank, with matching counts, types and root.';

export function sizeMismatch(rank: number, theirs: number, ours: number, call: string): MpiError {
  const problem = `Rank ${rank} gave ${theirs} bytes where this rank expects ${ours}.`;
  return new MpiError(theirs > ours ? 'MPI_ERR_TRUNCATE' : 'MPI_ERR_COUNT', problem, REMEDY, { call });
}

/** The error for two signatures that differ in more than size, if they do. */
export function callMismatch(rank: number, theirs: number, ours: number, call: string): MpiError | undefined {
  if (operationIn(theirs) !== operationIn(ours)) {
    const problem = `Rank ${rank} is in ${operationIn(theirs)} while this rank is in ${operationIn(ours)}.`;
    return new MpiError('MPI_ERR_OTHER', problem, REMEDY, { call });
  }
  if (rootIn(theirs) === rootIn(ours)) return undefined;
  const problem = `Rank ${rank} gave the root ${rootIn(theirs)}, and this rank ${rootIn(ours)}.`;
  return new MpiError('MPI_ERR_ROOT', problem, REMEDY, { call });
}
