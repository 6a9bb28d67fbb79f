// For calls in which few ranks receive, from "Improving All-to-Many Personalized Communication in Two-Phase I/O". Each
// receiver goes round all senders, a throttle's worth at a time. Their starting points are spaced evenly round the
// ring, so that they do not queue for the same senders. An allgather first tells every rank who the receivers are,
// and no message goes to any other.
// Cost: (⌈lg p⌉ + p − 1)·α + (p − 1)·(n + 1)·β, for blocks of n bytes on average.
import { definePlugin, MpiError, Region, setting } from '../../core/index.js';
import type { CollectiveCalls, MessageAlgorithm, Plugin, Steps, Team } from '../../core/index.js';
import { bruck } from '../allgather/bruck.js';
import { doubling, inTurn, moving } from '../common/cost.js';
import { throttleSetting } from '../common/exchange.js';
import { evenPieces } from '../common/pieces.js';

/** For each rank, the receiver that starts with it, or −1. */
function startingPoints(receives: Uint8Array, balance: boolean): Int32Array {
  const size = receives.length;
  const count = receives.reduce((sum, flag) => sum + flag, 0);
  const starters = new Int32Array(size).fill(-1);
  for (let rank = 0, index = 0; rank < size; rank++) {
    if (!receives[rank]) continue;
    starters[balance ? index * Math.floor(size / count) + Math.min(index, size % count) : rank] = rank;
    index++;
  }
  return starters;
}

function* exchange(
  team: Team,
  { send, recv }: CollectiveCalls['alltoallv'],
  throttle: number,
  balance: boolean,
): Steps {
  const { rank, size } = team;
  const receives = new Uint8Array(size);
  const flag = evenPieces(Region.over(receives, 0, size), size);
  receives[rank] = Number(recv.some((block, from) => from !== rank && block.bytes > 0));
  yield* bruck(team, flag(rank), flag);

  const starters = startingPoints(receives, balance);
  const start = starters.indexOf(rank);
  for (let step = 0; step < size; step++) {
    const from = (start + step) % size;
    const to = starters[(rank - step + size) % size];
    if (start >= 0 && from !== rank) team.recv(recv[from], from);
    if (to >= 0 && to !== rank) team.send(send[to], to);
    if ((step + 1) % throttle === 0) yield;
  }
  recv[rank].copyFrom(send[rank]);
  yield;

  const deaf = send.findIndex((block, to) => to !== rank && block.bytes > 0 && !receives[to]);
  if (deaf < 0) return;
  const problem = `This rank has ${send[deaf].bytes} bytes for rank ${deaf}, which expects none.`;
  throw new MpiError('MPI_ERR_TRUNCATE', problem, 'Make the counts agree.', { call: 'alltoallv' });
}

export const balancedSpreadOutAlltoallv = (): Plugin =>
  definePlugin({
    kind: 'algorithm',
    name: 'alltoallv.balancedSpreadOut',
    description: 'The few ranks that receive each start at a different part of the ring',
    settings: {
      throttle: throttleSetting('MPICH_ALLTOALLV_THROTTLE'),
      balance: setting.boolean({
        help: 'Space the starting points evenly. If off, each receiver starts at its own rank.',
        default: true,
      }),
    },
    create: ({ throttle, balance }): MessageAlgorithm<'alltoallv'> => ({
      operation: 'alltoallv',
      name: 'balancedSpreadOut',
      cost: (p, n) => inTurn(doubling(p, 1), moving(p - 1, n)),
      run: (team, call) => exchange(team, call, throttle, balance),
    }),
  });
