// A driver, an exchange kernel and a tool, written against the public contracts alone.
import { definePlugin } from 'tsmpi';

const plugin = (kind, name, part) => definePlugin({ kind, name, description: 'For a test', create: () => part });

/** Stripes of 16 bytes in the first half of the span and of 50 in the second, dealt round the aggregators. */
function domains({ start, end, aggregators }) {
  const middle = Math.floor((start + end) / 2);
  const dealt = (from, to, length) =>
    aggregators.map((aggregator, i) => {
      return { aggregator, start: from + i * length, end: to, cycle: { length, stride: length * aggregators.length } };
    });
  return [...dealt(middle, end, 50), ...dealt(start, middle, 16)];
}

export default [
  plugin('driver', 'cyclic', { fileSystemTypes: [], adapt: () => ({ domains, boundary: 16 }) }),
  plugin('exchange', 'exchange.forOneAggregator', {
    priority: ({ aggregators }) => (aggregators === 1 ? 200 : 0),
    *run(team, { inward, aggregators, own, served }) {
      const wanted = (data, peer) => data.bytes > 0 && peer !== team.rank;
      own.forEach((data, i) => wanted(data, aggregators[i]) && team[inward ? 'send' : 'recv'](data, aggregators[i]));
      for (const [peer, data] of served.entries()) if (wanted(data, peer)) team[inward ? 'recv' : 'send'](data, peer);
      yield;
    },
  }),
  plugin('tool', 'witness', { around: (call, proceed) => (globalThis.callsSeen?.push(call.name), proceed()) }),
];
