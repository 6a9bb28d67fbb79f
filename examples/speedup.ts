// tsmpi run examples/speedup.ts [S|W|A]
//
// Runs the NAS EP kernel on one rank and then on all of them. Only the communicator differs.
import { type Communicator, init } from 'tsmpi';
import { EP_CLASSES, matchesPublished, tallyPairs } from './nas/ep-kernel.js';
import { chooseClass, onRanks, report } from './nas/problem.js';

const mpi = await init();
const { world } = mpi;
const problem = chooseClass(EP_CLASSES, 'W');

function timeOn(comm: Communicator): number {
  const start = mpi.wtime();
  const tally = tallyPairs(comm, problem.pairs);
  const seconds = mpi.wtime() - start;
  if (world.rank === 0) report(`${seconds.toFixed(3)} s ${onRanks(comm.size)}`, matchesPublished(tally, problem));
  return seconds;
}

if (world.rank === 0) {
  console.log(`NAS EP class ${problem.name}: ${problem.pairs.toLocaleString('en')} pairs, checked against NASA's sums`);
}

// Let V8 optimise the kernel on every rank first, so that neither timing includes that.
tallyPairs(mpi.self, 2 ** 20);

world.barrier();
const alone = world.rank === 0 ? timeOn(mpi.self) : 0;
world.barrier();
const together = timeOn(world);

if (world.rank === 0) console.log(`Speed-up: ${(alone / together).toFixed(2)}× ${onRanks(world.size)}`);
