// ROMIO's way: start every message in rank order, and wait once. Nothing is faster while each aggregator has few peers.
import { definePlugin, type ExchangeKernel, type Plugin } from '../../core/index.js';
import { postOwn, postServed } from './messages.js';

export const postAll = (): Plugin =>
  definePlugin({
    kind: 'exchange',
    name: 'exchange.postAll',
    description: 'Starts all messages at once',
    create: (): ExchangeKernel => ({
      priority: () => 50,
      *run(team, round) {
        round.served.forEach((_, rank) => postServed(team, round, rank));
        round.own.forEach((_, place) => postOwn(team, round, place));
        yield;
      },
    }),
  });
