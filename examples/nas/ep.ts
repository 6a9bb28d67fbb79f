// tsmpi run -n 4 examples/nas/ep.ts [S|W|A]
//
// NAS EP, "embarrassingly parallel": each rank draws its share of Gaussian pairs, and one reduction adds them up.
import { init } from 'tsmpi';
import { EP_CLASSES, matchesPublished, tallyPairs } from './ep-kernel.js';
import { chooseClass, report, reportTime } from './problem.js';

const mpi = await init();
const { world } = mpi;
const problem = chooseClass(EP_CLASSES);

world.barrier();
const start = mpi.wtime();
const tally = tallyPairs(world, problem.pairs);
const seconds = mpi.wtime() - start;

if (world.rank === 0) {
  reportTime('EP', problem.name, world.size, seconds);
  console.log(`  pairs in each ring ${tally.rings.join(' ')}`);
  report(`sums ${tally.sumX} ${tally.sumY}`, matchesPublished(tally, problem));
}
