// Makes an intercommunicator of two groups that so far know each other only through their leaders.
import { subgroupTag, type Collective } from '../collectives/collective.js';
import { ScriptedPlan } from '../collectives/plan.js';
import { checkCommunicator } from '../communicators/base.js';
import { censusPlan, proclaim } from '../communicators/census.js';
import {
  checkContexts,
  membershipOf,
  releaseContext,
  reserveContext,
  type Member,
  type Membership,
} from '../communicators/creation.js';
import { UNDEFINED } from '../constants.js';
import { Arguments } from '../datatypes/arguments.js';
import { MpiError } from '../errors.js';
import { isTag, refuseTag } from '../messaging/port.js';
import { encodeValue } from '../values/codec.js';
import { receivedValue } from '../values/received.js';

/** Where a leader finds the other. */
interface Meeting {
  readonly peer: unknown;
  readonly remoteLeader: number;
  readonly tag: number;
}

export function joinGroups(local: Collective, leader: number, meeting: Meeting, call: string): Membership {
  const { runtime, group } = local.port;
  local.port.admit(call);
  new Arguments(call).integer('The local leader', leader, 0, local.size - 1, 'MPI_ERR_RANK');
  const own = reserveContext(runtime);
  const rows = local.run(censusPlan([own], call));
  const ours = rows.map(([context], rank) => ({ peer: group.members[rank], context }));

  let met: Member[] = [];
  let refusal: unknown;
  try {
    if (local.rank === leader) met = meet(local, ours, meeting, call);
  } catch (error) {
    // The rest of the group waits for the leader, and must hear of it.
    refusal = error;
  }
  const theirs = share(local, leader, met, call);
  if (theirs.length === 0) {
    releaseContext(runtime, own);
    const problem = `The leader, rank ${leader}, could not meet the other group's.`;
    throw refusal ?? new MpiError('MPI_ERR_COMM', problem, 'Correct its peer, remote leader and tag.', { call });
  }
  checkContexts(runtime, [...ours, ...theirs], own, call);
  return { ...membershipOf(runtime, ours), remote: membershipOf(runtime, theirs) };
}

/** The leaders trade their groups in the peer's collective context, where no receive of the program can interfere. */
function meet(local: Collective, ours: Member[], { peer, remoteLeader, tag }: Meeting, call: string): Member[] {
  const bridge = checkCommunicator(peer, 'peer', call);
  bridge.port.admit(call);
  const check = new Arguments(call);
  check.integer('The remote leader', remoteLeader, 0, bridge.port.size - 1, 'MPI_ERR_RANK');
  if (!isTag(tag)) refuseTag(tag, '', call);
  if (local.port.rankOf(bridge.port.group.members[remoteLeader]) !== UNDEFINED) {
    check.fail('The remote leader is in the local group.', 'Join groups that have no rank in common.', 'MPI_ERR_RANK');
  }
  const { port } = bridge.collective;
  const other = bridge.isInter ? bridge.size + remoteLeader : remoteLeader;
  const answer = port.startRecv(undefined, other, subgroupTag(tag), call);
  port.send(encodeValue(ours, call), other, subgroupTag(tag), 'standard', call);
  port.engine.wait(answer);
  return receivedValue(answer, call) as Member[];
}

/** Gives the whole group the leader's list. */
function share(local: Collective, leader: number, members: Member[], call: string): Member[] {
  const plan = new ScriptedPlan(call, function* (team) {
    const size = Float64Array.of(members.length);
    yield* proclaim(team, size, leader);
    const table = new Float64Array(2 * size[0]);
    table.set(members.flatMap(({ peer, context }) => [peer, context]));
    yield* proclaim(team, table, leader);
    return Array.from({ length: size[0] }, (_, rank) => ({ peer: table[2 * rank], context: table[2 * rank + 1] }));
  });
  return local.run(plan);
}
