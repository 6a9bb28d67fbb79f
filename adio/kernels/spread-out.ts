// Each aggregator goes round the ring of ranks, a throttle's worth at a time. In the plain form it starts at its own
// rank, so aggregators that are neighbours queue for the same peers. The balanced form, from "Improving All-to-Many
// Personalized Communication in Two-Phase I/O", spaces the starting points evenly.
import { definePlugin, setting } from '../../core/index.js';
import type { ExchangeKernel, ExchangeRound, Plugin, Setting, Steps, Team } from '../../core/index.js';
import { placesBy, postOwn, postServed } from './messages.js';

const throttleSetting = (): Setting<number> =>
  setting.integer({
    help: 'The most ranks that an aggregator trades with at a time.',
    default: 32,
    min: 1,
    max: 2 ** 20,
  });

function* goRound(team: Team, round: ExchangeRound, throttle: number, startOf: (place: number) => number): Steps {
  const { rank, size } = team;
  const startingAt = placesBy(team, round, startOf);
  const start = startingAt.indexOf(round.aggregators.indexOf(rank));
  for (let step = 0; step < size; step++) {
    postServed(team, round, (start + step) % size);
    postOwn(team, round, startingAt[(rank - step + size) % size]);
    if ((step + 1) % throttle === 0) yield;
  }
}

export const spreadOut = (): Plugin =>
  definePlugin({
    kind: 'exchange',
    name: 'exchange.spreadOut',
    description: 'Each aggregator goes round the ranks from its own',
    settings: { throttle: throttleSetting() },
    create: ({ throttle }): ExchangeKernel => ({
      // When every rank aggregates, the starting points are as even as they can be.
      priority: ({ fanIn, aggregators, ranks }) => (fanIn > throttle && aggregators === ranks ? 75 : 10),
      run: (team, round) => goRound(team, round, throttle, (place) => round.aggregators[place]),
    }),
  });

export const balancedSpreadOut = (): Plugin =>
  definePlugin({
    kind: 'exchange',
    name: 'exchange.balancedSpreadOut',
    description: 'Each aggregator goes round the ranks from a different part of the ring',
    settings: { throttle: throttleSetting() },
    create: ({ throttle }): ExchangeKernel => ({
      priority: ({ fanIn }) => (fanIn > throttle ? 70 : 20),
      run(team, round) {
        const [groups, ranks] = [round.aggregators.length, team.size];
        const startOf = (place: number): number => place * Math.floor(ranks / groups) + Math.min(place, ranks % groups);
        return goRound(team, round, throttle, startOf);
      },
    }),
  });
