// Two-layer aggregation. The first rank of each node stands between its neighbours and the aggregators, so an
// aggregator trades one message with each node and not one with each rank. The price is two more copies, and room on
// that rank for its node's data of one round.
import { definePlugin, Region, setting } from '../../core/index.js';
import type { ExchangeKernel, ExchangeRound, Plugin, Steps, Team } from '../../core/index.js';
import { post } from './messages.js';

/** Messages of several ranks, joined end to end. */
class Bundle {
  readonly whole: Region;
  readonly parts: Region[];

  constructor(team: Team, sizes: readonly number[]) {
    this.whole = team.scratch(sizes.reduce((sum, bytes) => sum + bytes, 0));
    let at = 0;
    this.parts = sizes.map((bytes) => this.whole.slice((at += bytes) - bytes, bytes));
  }
}

function* run(team: Team, { inward, aggregators, own, served }: ExchangeRound): Steps {
  const { rank, nodes } = team;
  const members = nodes[team.nodeOf(rank)];
  const [leader] = members;
  const copy = (nearRank: Region, nearAggregator: Region): void =>
    inward ? nearAggregator.copyFrom(nearRank) : nearRank.copyFrom(nearAggregator);
  const others = (message: Region, peer: number): Region => (peer === rank ? message.slice(0, 0) : message);
  const mine = own.map((message, place) => others(message, aggregators[place]));

  // The leader learns the size of each neighbour's message with each aggregator.
  const ownSizes = Float64Array.from(mine, ({ bytes }) => bytes);
  const sizes = rank === leader ? members.map(() => ownSizes.slice()) : [];
  sizes.forEach((row, i) => post(team, false, Region.over(row, 0, row.byteLength), members[i]));
  post(team, true, Region.over(ownSizes, 0, ownSizes.byteLength), leader);
  yield;

  const bundleFor = (place: number): Bundle =>
    new Bundle(
      team,
      sizes.map((row) => row[place]),
    );
  const relayed = rank === leader ? aggregators.map((_, place) => bundleFor(place)) : [];
  const byNode = served.length > 0 ? nodes.map((ranks) => ranks.map((peer) => others(served[peer], peer))) : [];
  const bundled = byNode.map(
    (messages) =>
      new Bundle(
        team,
        messages.map(({ bytes }) => bytes),
      ),
  );

  function* withinNode(): Steps {
    for (const message of mine) post(team, inward, message, leader);
    relayed.forEach(({ parts }, place) => {
      parts.forEach((part, i) => post(team, !inward, part, members[i]));
      copy(mine[place], parts[0]);
    });
    yield;
  }
  function* betweenNodes(): Steps {
    bundled.forEach(({ whole }, node) => post(team, !inward, whole, nodes[node][0]));
    relayed.forEach(({ whole }, place) => {
      post(team, inward, whole, aggregators[place]);
      if (aggregators[place] === rank) copy(whole, bundled[team.nodeOf(rank)].whole);
    });
    yield;
  }
  const atAggregator = (): void =>
    byNode.forEach((messages, node) => messages.forEach((message, i) => copy(bundled[node].parts[i], message)));

  if (inward) {
    yield* withinNode();
    yield* betweenNodes();
    atAggregator();
  } else {
    atAggregator();
    yield* betweenNodes();
    yield* withinNode();
  }
}

export const twoLayer = (): Plugin =>
  definePlugin({
    kind: 'exchange',
    name: 'exchange.twoLayer',
    description: "One rank of each node joins its neighbours' messages",
    settings: {
      fanIn: setting.integer({
        help: 'Use it when an aggregator would trade with more ranks than this, and with several on each node.',
        default: 64,
        min: 1,
        max: 2 ** 30,
      }),
    },
    create: (settings): ExchangeKernel => ({
      priority: ({ fanIn, nodes }) => (nodes > 1 && fanIn > settings.fanIn && fanIn >= 2 * nodes ? 90 : 5),
      run,
    }),
  });
