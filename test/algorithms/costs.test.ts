import { simulate } from 'tsmpi';
import { builtIn, CATALOGUE, isPowerOfTwo, rankCountsFor } from './support.js';

// On each of these machines one term of a cost takes a microsecond, and the others nothing.
const MACHINES = {
  messages: { latency: 1, gap: 1, bandwidth: Infinity },
  bytesMoved: { latency: 0, bandwidth: 1 },
  bytesCombined: { latency: 0, bandwidth: Infinity, combineRate: 1 },
};

/** The least and greatest ratio of the simulated time to the declared one. */
function toleranceOf(name, ranks) {
  // Declared as upper bounds.
  if (name === 'gatherv.binomial') return [0.5, 1];
  if (isPowerOfTwo(ranks)) return [1, 1];
  if (/alltoall.bruck|recursiveHalving/.test(name)) return [0.65, 1];
  // A rank that rests, or has no mate to wait for, sends early and takes its partner's port out of turn.
  if (/edgeColouring/.test(name) && ranks % 2 === 1) return [1, 1.5];
  return /rabenseifner/.test(name) ? [1, 1.2] : [1, 1];
}

test.each(CATALOGUE)('%s takes the time that it declares', (name, plugin, algorithm) => {
  const strays = [];
  for (const ranks of rankCountsFor(algorithm).filter((count) => [2, 3, 6, 8, 13, 16, 18].includes(count))) {
    const bytes = 1024 * ranks;
    const [least, most] = toleranceOf(name, ranks);
    for (const [term, machine] of Object.entries(MACHINES)) {
      const declared = algorithm.cost(ranks, bytes)[term] ?? 0;
      const simulated = simulate(plugin, { ranks, bytes, machine }).microseconds;
      if (simulated >= declared * (least - 0.001) && simulated <= declared * (most + 0.001)) continue;
      strays.push({ ranks, term, declared, simulated });
    }
  }
  expect(strays).toEqual([]);
});

test.each([
  ...['ring', 'rabenseifner', 'reduceBcast', 'treeBucket'].map((name) => `allreduce.${name}`),
  ...['reduce.binomial', 'reduce.ring', 'reduceScatter.ring', 'reduceScatter.pairwise'],
])('%s on two ranks copies nothing', (name) => {
  const machine = { latency: 0, bandwidth: Infinity, copyRate: 1 };
  for (const inPlace of [false, true]) {
    expect(simulate(builtIn(name), { ranks: 2, bytes: 2 ** 20, machine, inPlace }).microseconds).toBe(0);
  }
});

test.each(['barrier', 'bcast', 'reduce', 'allreduce', 'allgather'])(
  'the two-level %s crosses the network twice for four nodes dealt round-robin',
  (operation) => {
    const machine = { latency: 1, gap: 1, bandwidth: Infinity, nodeLatency: 0, nodeGap: 0 };
    const call = { ranks: 32, root: 13, machine, nodeOf: (rank) => rank % 4 };
    expect(simulate(builtIn(`${operation}.twoLevel`), call).microseconds).toBe(2);
  },
);

test('the tree-bucket hybrid beats both the tree and the ring between their ranges', () => {
  const timeOf = (name) =>
    simulate(builtIn(`allreduce.${name}`), { ranks: 64, bytes: 8192, machine: 't3d' }).microseconds;
  expect(timeOf('treeBucket')).toBeLessThan(Math.min(timeOf('ring'), timeOf('reduceBcast')));
});
