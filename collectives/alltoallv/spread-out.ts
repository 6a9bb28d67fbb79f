// In step s a rank sends to the one s ahead and receives from the one s behind, with many steps started at once.
// Empty blocks are sent too, so that counts which disagree give an error and not a hang.
// Cost: (p − 1)·(α + n·β), for blocks of n bytes on average.
import { definePlugin, type MessageAlgorithm, type Plugin } from '../../core/index.js';
import { spreadOut } from '../alltoall/spread-out.js';
import { moving } from '../common/cost.js';
import { listedBlocks, throttleSetting } from '../common/exchange.js';

export const spreadOutAlltoallv = (): Plugin =>
  definePlugin({
    kind: 'algorithm',
    name: 'alltoallv.spreadOut',
    description: 'Many transfers at once, each rank starting at its neighbour',
    settings: { throttle: throttleSetting('MPICH_ALLTOALLV_THROTTLE') },
    create: ({ throttle }): MessageAlgorithm<'alltoallv'> => ({
      operation: 'alltoallv',
      name: 'spreadOut',
      cost: (p, n) => moving(p - 1, n),
      run: (team, call) => spreadOut(team, listedBlocks(call), throttle),
    }),
  });
