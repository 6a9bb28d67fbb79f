// The conformance suite for a collective algorithm.
import { MpiError, simulate, type Algorithm, type Plugin, type SimulationOptions } from 'tsmpi';
import { Dice, range } from './cases/helpers.js';
import { onRanks, SHARED_RANKS } from './cases/shared-algorithm.js';
import { runCases, testsSharing, type Test, type TestOptions } from './runner.js';
import { RANKS_PROGRAM } from './suites.js';

const SIMULATED_RANKS = range(33).map((i) => i + 1);
const ITEM_BYTES = 8;

const PLACEMENTS: readonly ((rank: number) => number)[] = [
  () => 0,
  (rank) => rank,
  (rank) => rank >> 2,
  (rank) => rank % 3,
  (rank) => ((rank * rank) % 7) >> 1,
];

/** Builds the algorithm only to read what it declares. */
function algorithmOf(plugin: Plugin): Algorithm {
  if (plugin?.kind !== 'algorithm') {
    throw new MpiError('MPI_ERR_ARG', 'The plugin is no collective algorithm.', 'Pass what defineAlgorithm returns.');
  }
  const defaults = Object.entries(plugin.settings ?? {}).map(([name, setting]) => [name, setting.default]);
  return plugin.create(Object.fromEntries(defaults), undefined as never) as Algorithm;
}

function drawCall({ operation, restrictions }: Algorithm, ranks: number, items: number, dice: Dice): SimulationOptions {
  const seed = dice.below(1000);
  const everyNthReceives = dice.pick([1, 1, 3, 40]);
  return {
    ranks,
    // Blocks may have any size, and vectors only whole items.
    bytes: /reduce|scan/.test(operation) ? ITEM_BYTES * items : items,
    blockBytes: (from, to) => (to % everyNthReceives ? 0 : ITEM_BYTES * (((from * 5 + to * 3 + seed) % 7) % 3)),
    root: dice.below(ranks),
    inPlace: dice.flip(),
    commutative: restrictions?.commutative || dice.flip(),
    nodeOf: restrictions?.oneNode ? PLACEMENTS[0] : dice.pick(PLACEMENTS),
    seed,
    check: true,
  };
}

function simulateCalls(plugin: Plugin, algorithm: Algorithm, ranks: number): void {
  const dice = new Dice(ranks);
  const uneven = range(ranks <= 8 ? 8 : 2).map(() => 1 + dice.below(2 * ranks + 3));
  for (const items of [0, 1, ...uneven, ...(ranks <= 5 ? [9001] : [])]) {
    const call = drawCall(algorithm, ranks, items, dice);
    try {
      simulate(plugin, call);
    } catch (cause) {
      throw new Error(`In the call ${JSON.stringify(call)}: ${(cause as Error).message}`, { cause });
    }
  }
}

/**
 * Compares an algorithm's results with serial ones, over the sizes, roots and operators that its restrictions allow.
 * One by messages runs in the simulator, on 1 to 33 ranks and several placements. One in shared memory runs on 1 to 5
 * real ranks.
 * @param options - For the real ranks. Its `plugins` must list the module of an algorithm that is not built in.
 * @group Plugins
 */
export function algorithmSuite(plugin: Plugin, options: TestOptions = {}): Test[] {
  const algorithm = algorithmOf(plugin);
  const { operation, name, restrictions } = algorithm;
  const allowed = (ranks: number): boolean => !restrictions?.powerOfTwo || Number.isInteger(Math.log2(ranks));
  if ('run' in algorithm) {
    return SIMULATED_RANKS.filter(allowed).map((ranks) => ({
      name: onRanks(ranks),
      run: async () => simulateCalls(plugin, algorithm, ranks),
    }));
  }
  const job = {
    ...options,
    ranks: Math.max(...SHARED_RANKS),
    settings: { ...options.settings, [`collectives.${operation}`]: name },
    data: { operation, onlyCommutative: restrictions?.commutative ?? false },
  };
  return testsSharing(SHARED_RANKS.filter(allowed).map(onRanks), (names) => runCases(RANKS_PROGRAM, names, job));
}
