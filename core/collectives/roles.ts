// What the arguments of a collective mean on this rank, which differs between intra- and intercommunicators.
import { PROC_NULL, ROOT } from '../constants.js';
import { MpiError, show } from '../errors.js';
import type { Collective } from './collective.js';

/** A rank's part in a call that has a root. */
interface Role {
  /** It has the root's buffer. */
  readonly isRoot: boolean;
  /** It has a block of its own, which no rank on the root's side of an intercommunicator has. */
  readonly isMember: boolean;
}

const ROOT_AND_MEMBER: Role = { isRoot: true, isMember: true };
const MEMBER: Role = { isRoot: false, isMember: true };

export function isInter(team: Collective): boolean {
  return team.port.remote !== undefined;
}

/** How many blocks a buffer holds that has one for each rank. */
export function blocksOf(team: Collective): number {
  return team.port.remote?.size ?? team.size;
}

export function roleOf(team: Collective, root: number, call: string): Role {
  const { remote } = team.port;
  if (remote === undefined) {
    team.checkRoot(root, call);
    return root === team.rank ? ROOT_AND_MEMBER : MEMBER;
  }
  if (root === ROOT || root === PROC_NULL) return { isRoot: root === ROOT, isMember: false };
  if (Number.isInteger(root) && root >= 0 && root < remote.size) return MEMBER;
  const remedy = `Give ROOT on the root, PROC_NULL on the rest of its side, and its rank, from 0 to ${remote.size - 1}, on the other.`;
  throw new MpiError('MPI_ERR_ROOT', `The root is ${show(root)}.`, remedy, { call });
}

export function refuseInPlace(team: Collective, call: string): never {
  const problem = isInter(team) ? 'An intercommunicator has no IN_PLACE.' : 'Only the root may pass IN_PLACE.';
  throw new MpiError('MPI_ERR_BUFFER', problem, 'Pass a separate buffer on this rank.', { call });
}

export function refuseScan(call: string): never {
  throw new MpiError('MPI_ERR_COMM', 'An intercommunicator has no scans.', 'Merge it first.', { call });
}
