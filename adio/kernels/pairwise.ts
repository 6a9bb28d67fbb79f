// One partner at a time: in step s, rank r trades with r XOR s. It never has more than two messages in flight, but one
// late rank holds up a chain of others, so it is used only when the hint asks.
import { definePlugin, type ExchangeKernel, type Plugin } from '../../core/index.js';
import { placesBy, postOwn, postServed } from './messages.js';

export const pairwise = (): Plugin =>
  definePlugin({
    kind: 'exchange',
    name: 'exchange.pairwise',
    description: 'Trades with one partner at a time',
    create: (): ExchangeKernel => ({
      priority: () => 0,
      *run(team, round) {
        const places = placesBy(team, round, (place) => round.aggregators[place]);
        for (let step = 1; step < 2 ** Math.ceil(Math.log2(team.size)); step++) {
          const partner = team.rank ^ step;
          if (partner >= team.size) continue;
          postServed(team, round, partner);
          postOwn(team, round, places[partner]);
          yield;
        }
      },
    }),
  });
