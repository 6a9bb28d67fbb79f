// tsmpi run -n 4 examples/nas/is.ts [S|W|A]
//
// NAS IS, "integer sort": finds every key's place in sorted order, ten times over, changing two keys each time.
import { IN_PLACE, init, Op } from 'tsmpi';
import { shareOf } from '../share.js';
import { placeKeys, type Ranking, rankKeys } from './is-ranking.js';
import { chooseClass, report, reportTime } from './problem.js';
import { NasRandom } from './random.js';

const SEED = 314159265;
const ITERATIONS = 10;

const mpi = await init();
const { world } = mpi;

// NASA publishes the places of five keys (the probes) in iteration t.
const problem = chooseClass({
  S: {
    keys: 2 ** 16,
    keyBits: 11,
    probes: [48427, 17148, 23627, 62548, 4431],
    places: (t: number) => [t, 18 + t, 346 + t, 64917 - t, 65463 - t],
  },
  W: {
    keys: 2 ** 20,
    keyBits: 16,
    probes: [357773, 934767, 875723, 898999, 404505],
    places: (t: number) => [1247 + t, 11696 + t, 1039987 - t, 1043896 - t, 1048018 - t],
  },
  A: {
    keys: 2 ** 23,
    keyBits: 19,
    probes: [2112377, 662041, 5336171, 3642833, 4250760],
    places: (t: number) => [103 + t, 17522 + t, 123927 + t, 8288933 - t, 8388265 - t],
  },
});

const maxKey = 2 ** problem.keyBits;
const { first, count } = shareOf(problem.keys, world.size, world.rank);
const isMine = (index: number): boolean => index >= first && index < first + count;

const random = new NasRandom(SEED, 4 * first);
const keys = new Int32Array(count).map(
  () => (maxKey / 4) * (random.next() + random.next() + random.next() + random.next()),
);

function setKey(index: number, key: number): void {
  if (isMine(index)) keys[index - first] = key;
}

/** One rank knows each probe's key and one knows its place. The others add zero. */
function probesMatch({ lowest, limit, smaller }: Ranking, iteration: number): boolean {
  const probeKeys = Int32Array.from(problem.probes, (index) => (isMine(index) ? keys[index - first] : 0));
  world.allreduce(IN_PLACE, probeKeys, Op.SUM);
  const places = probeKeys.map((key) => (key >= lowest && key < limit ? smaller[key - lowest] : 0));
  world.allreduce(IN_PLACE, places, Op.SUM);
  return problem.places(iteration).every((published, probe) => places[probe] === published);
}

/** Puts the keys in their places. Each must be in order and in its rank's range, and their sum must be unchanged. */
function sortsCorrectly({ keys: received, lowest, limit, smaller }: Ranking): boolean {
  const sorted = placeKeys(received, smaller, lowest, 0);
  const inOrder = sorted.every((key, i) => key >= (i === 0 ? lowest : sorted[i - 1]) && key < limit);
  const sum = (values: Int32Array): number => values.reduce((total, key) => total + key, 0);
  const faults = Float64Array.of(inOrder ? 0 : 1, sorted.length - keys.length, sum(sorted) - sum(keys));
  world.allreduce(IN_PLACE, faults, Op.SUM);
  return faults.every((fault) => fault === 0);
}

world.barrier();
const start = mpi.wtime();
let ranking!: Ranking;
let matches = 0;
for (let iteration = 1; iteration <= ITERATIONS; iteration++) {
  setKey(iteration, iteration);
  setKey(iteration + ITERATIONS, maxKey - iteration);
  ranking = rankKeys(world, keys, problem.keyBits);
  if (probesMatch(ranking, iteration)) matches++;
}
const seconds = mpi.wtime() - start;
const sorted = sortsCorrectly(ranking);

if (world.rank === 0) {
  reportTime('IS', problem.name, world.size, seconds);
  report(`published places in ${matches} of ${ITERATIONS} iterations`, matches === ITERATIONS);
  report(`order of all ${problem.keys} keys`, sorted);
}
