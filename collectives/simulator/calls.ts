// Gives each simulated rank the arguments that the core would give its algorithm.
import type { CollectiveCalls, CollectiveOperation, ReductionCall, Region } from '../../core/index.js';
import { reductionOn } from './operator.js';
import type { SimulatedRank } from './rank.js';
import type { World } from './world.js';

/** One block for each rank, in descending order of address, since nothing promises that blocks are adjacent. */
function blocksOn(team: SimulatedRank, bytesOf: (rank: number) => number): Region[] {
  const sizes: number[] = [];
  for (let rank = 0; rank < team.size; rank++) sizes.push(bytesOf(rank));
  let end = sizes.reduce((sum, bytes) => sum + bytes);
  const room = team.scratch(end);
  const empty = room.slice(0, 0);
  return sizes.map((bytes) => (bytes === 0 ? empty : room.slice((end -= bytes), bytes)));
}

export function callsOf<O extends CollectiveOperation>(operation: O, world: World): CollectiveCalls[O][] {
  const { ranks, bytes, blockBytes, root, inPlace, commutative, check } = world.scenario;
  const pieces = operation === 'reduceScatter' ? world.ranks.map(({ rank }) => blockBytes(rank, rank)) : [];

  /** A rank's own block, which in place is part of the `whole` that it has. */
  const ownBlock = (team: SimulatedRank, whole: Region, has: boolean): Region =>
    inPlace && has ? whole.slice(team.rank * bytes, bytes) : team.scratch(bytes);
  const ownListed = (team: SimulatedRank, list: Region[], size: number): Region =>
    inPlace && list.length > 0 ? list[team.rank] : team.scratch(size);
  const reducing = (team: SimulatedRank, getsResult = true): ReductionCall => {
    const send = team.scratch(bytes);
    const recv = inPlace && getsResult ? send : team.scratch(getsResult ? bytes : 0);
    return { send, recv, reduction: reductionOn(team, commutative, check) };
  };

  const builders: { [K in CollectiveOperation]: (team: SimulatedRank) => CollectiveCalls[K] } = {
    barrier: () => ({}),
    bcast: (team) => ({ data: team.scratch(bytes), root }),
    gather(team) {
      const recv = team.scratch(team.rank === root ? ranks * bytes : 0);
      return { send: ownBlock(team, recv, team.rank === root), recv, root };
    },
    gatherv(team) {
      const recv = team.rank === root ? blocksOn(team, (from) => blockBytes(from, root)) : [];
      return { send: ownListed(team, recv, blockBytes(team.rank, root)), recv, root };
    },
    scatter(team) {
      const send = team.scratch(team.rank === root ? ranks * bytes : 0);
      return { send, recv: ownBlock(team, send, team.rank === root), root };
    },
    scatterv(team) {
      const send = team.rank === root ? blocksOn(team, (to) => blockBytes(root, to)) : [];
      return { send, recv: ownListed(team, send, blockBytes(root, team.rank)), root };
    },
    allgather(team) {
      const recv = team.scratch(ranks * bytes);
      return { send: ownBlock(team, recv, true), recv };
    },
    allgatherv(team) {
      const recv = blocksOn(team, (from) => blockBytes(from, from));
      return { send: ownListed(team, recv, recv[team.rank].bytes), recv };
    },
    alltoall: (team) => ({ send: team.scratch(ranks * bytes), recv: team.scratch(ranks * bytes) }),
    alltoallv: (team) => ({
      send: blocksOn(team, (to) => blockBytes(team.rank, to)),
      recv: blocksOn(team, (from) => blockBytes(from, team.rank)),
    }),
    reduce: (team) => ({ ...reducing(team, team.rank === root), root }),
    allreduce: reducing,
    reduceScatter: (team) => ({
      send: team.scratch(pieces.reduce((sum, piece) => sum + piece)),
      recv: team.scratch(pieces[team.rank]),
      reduction: reductionOn(team, commutative, check),
      sizes: pieces,
    }),
    scan: reducing,
    exscan: reducing,
  };
  return world.ranks.map((team) => builders[operation](team));
}
