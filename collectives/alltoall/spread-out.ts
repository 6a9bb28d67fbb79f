// In step s a rank sends to the one s ahead and receives from the one s behind, so no rank is everyone's first. Many
// steps start at once; the throttle bounds how many.
// Cost: (p − 1)·(α + n·β), for blocks of n bytes.
import { definePlugin, type MessageAlgorithm, type Plugin, type Steps, type Team } from '../../core/index.js';
import { moving } from '../common/cost.js';
import { equalBlocks, keepOwnBlock, throttleSetting, type Exchange } from '../common/exchange.js';

export function* spreadOut(team: Team, blocks: Exchange, throttle: number): Steps {
  const { rank, size } = team;
  for (let step = 1; step < size; step++) {
    const from = (rank - step + size) % size;
    const to = (rank + step) % size;
    team.recv(blocks.from(from), from);
    team.send(blocks.to(to), to);
    if (step % throttle === 0) yield;
  }
  keepOwnBlock(team, blocks);
}

export const spreadOutAlltoall = (): Plugin =>
  definePlugin({
    kind: 'algorithm',
    name: 'alltoall.spreadOut',
    description: 'Many transfers at once, each rank starting at its neighbour',
    settings: { throttle: throttleSetting() },
    create: ({ throttle }): MessageAlgorithm<'alltoall'> => ({
      operation: 'alltoall',
      name: 'spreadOut',
      cost: (p, n) => moving(p - 1, n),
      run: (team, call) => spreadOut(team, equalBlocks(team, call), throttle),
    }),
  });
