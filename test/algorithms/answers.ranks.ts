import assert from 'node:assert/strict';
import fc from 'fast-check';
import { simulate } from 'tsmpi';
import { suite } from '../support/suite.js';
import { CATALOGUE, rankCountsFor } from './support.js';

const PLACEMENTS = [
  () => 0,
  (rank) => rank,
  (rank) => rank >> 2,
  (rank) => rank % 3,
  (rank) => ((rank * rank) % 7) >> 1,
];

// Small enough that windows slide, throttles bite and meshes have both rows and columns.
const SETTINGS = {
  throttle: fc.integer({ min: 1, max: 5 }),
  sendWindow: fc.integer({ min: 1, max: 5 }),
  recvWindow: fc.integer({ min: 1, max: 5 }),
  messageCost: fc.constantFrom(0, 16, 64, 8192),
  balance: fc.boolean(),
};

function callsOn(ranks, plugin, { restrictions }) {
  const settings = Object.keys(plugin.settings ?? {}).map((name) => [name, SETTINGS[name]]);
  const shapes = fc.record({
    items: fc.oneof(fc.nat(3), fc.nat(2 * ranks + 3)),
    root: fc.nat(ranks - 1),
    inPlace: fc.boolean(),
    commutative: restrictions?.commutative ? fc.constant(true) : fc.boolean(),
    placement: fc.nat(PLACEMENTS.length - 1),
    everyNthReceives: fc.constantFrom(1, 1, 3, 40),
    seed: fc.nat(1000),
    settings: fc.record(Object.fromEntries(settings)),
  });
  return shapes.map(({ items, placement, everyNthReceives, ...rest }) => ({
    ...rest,
    ranks,
    // Blocks may have any size, and vectors only whole items.
    bytes: /reduce|scan/.test(plugin.name) ? 8 * items : items,
    blockBytes: (from, to) => (to % everyNthReceives ? 0 : 8 * (((from * 5 + to * 3 + rest.seed) % 7) % 3)),
    nodeOf: PLACEMENTS[placement],
    check: true,
  }));
}

const casesOf = ([name, plugin, algorithm]) => ({
  [`${name} gives the serial answer on 1 to 33 ranks`]() {
    for (const ranks of rankCountsFor(algorithm)) {
      const sendsMessages = (call) => simulate(plugin, call).messages > 0;
      const property = fc.property(callsOn(ranks, plugin, algorithm), (call) => sendsMessages(call) === ranks > 1);
      fc.assert(property, { seed: ranks, numRuns: ranks <= 8 ? 10 : 2 });
    }
  },

  [`${name} cuts sizes past 2^32 exactly`]() {
    const bytes = 2 ** 40 + 8;
    const ranks = algorithm.restrictions?.powerOfTwo ? 8 : 6;
    // The simulator refuses a slice that strays, and sizes that disagree. Lost bits would show in the total.
    const { bytesSent } = simulate(plugin, { ranks, bytes, root: 1 });
    assert.ok(bytesSent >= (name.startsWith('barrier') ? 0 : (ranks - 1) * bytes), `only ${bytesSent} bytes were sent`);
  },
});

export default suite(Object.assign({}, ...CATALOGUE.map(casesOf)));
