// The flow-controlled exchange of Cray's XT. A rank starts a window of receives and a window of sends, in spread-out
// order, and then one more of each whenever two transfers have finished. So no more than the two windows together are
// ever unfinished, and unlike with a throttle, one slow partner holds up no others.
// Cost: (p − 1)·(α + n·β), for blocks of n bytes on average.
import { definePlugin, setting } from '../../core/index.js';
import type { MessageAlgorithm, Plugin, Setting } from '../../core/index.js';
import { moving } from '../common/cost.js';

const windowOf = (what: string, alias: string): Setting<number> =>
  setting.integer({ help: `How many ${what} start at once.`, default: 20, min: 1, max: 2 ** 20, aliases: [alias] });

export const windowedAlltoallv = (): Plugin =>
  definePlugin({
    kind: 'algorithm',
    name: 'alltoallv.windowed',
    description: 'A sliding window of sends and receives',
    settings: {
      sendWindow: windowOf('sends', 'MPICH_ALLTOALLVW_SENDWIN'),
      recvWindow: windowOf('receives', 'MPICH_ALLTOALLVW_RECVWIN'),
    },
    create: ({ sendWindow, recvWindow }): MessageAlgorithm<'alltoallv'> => ({
      operation: 'alltoallv',
      name: 'windowed',
      cost: (p, n) => moving(p - 1, n),
      *run(team, { send, recv }) {
        const { rank, size } = team;
        let [receives, sends] = [0, 0];
        for (let slid = 0; Math.min(receives, sends) < size - 1; slid++) {
          if (slid > 0) yield sendWindow + recvWindow - 2;
          while (receives < Math.min(recvWindow + slid, size - 1)) {
            const from = (rank - ++receives + size) % size;
            team.recv(recv[from], from);
          }
          while (sends < Math.min(sendWindow + slid, size - 1)) {
            const to = (rank + ++sends) % size;
            team.send(send[to], to);
          }
        }
        recv[rank].copyFrom(send[rank]);
      },
    }),
  });
