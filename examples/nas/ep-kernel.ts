import { type Communicator, Op } from 'tsmpi';
import { shareOf } from '../share.js';
import { isClose } from './problem.js';
import { NasRandom } from './random.js';

const SEED = 271828183;
const BATCH = 4096;

/** Each class's size, and the sums that NASA publishes for it. */
export const EP_CLASSES = {
  S: { pairs: 2 ** 24, sumX: -3.24783465203474e3, sumY: -6.958407078382297e3 },
  W: { pairs: 2 ** 25, sumX: -2.863319731645753e3, sumY: -6.320053679109499e3 },
  A: { pairs: 2 ** 28, sumX: -4.295875165629892e3, sumY: -1.580732573678431e4 },
};

export interface Tally {
  sumX: number;
  sumY: number;
  /** How many Gaussian pairs have max(|X|, |Y|) in [0, 1), in [1, 2), and so on. */
  rings: Float64Array;
}

/** Turns uniform pairs into Gaussian ones by the polar method, and adds them to the tally. */
function addPairs(random: NasRandom, pairs: number, sums: Float64Array, rings: Float64Array): void {
  for (let pair = 0; pair < pairs; pair++) {
    const x = 2 * random.next() - 1;
    const y = 2 * random.next() - 1;
    const squaredRadius = x * x + y * y;
    if (squaredRadius > 1) continue;
    const scale = Math.sqrt((-2 * Math.log(squaredRadius)) / squaredRadius);
    sums[0] += x * scale;
    sums[1] += y * scale;
    rings[(Math.max(Math.abs(x), Math.abs(y)) * scale) | 0]++;
  }
}

/** Shares `pairs` out between the ranks of `comm`. Every rank gets the whole tally. */
export function tallyPairs(comm: Communicator, pairs: number): Tally {
  const { first, count } = shareOf(pairs, comm.size, comm.rank);
  const random = new NasRandom(SEED, 2 * first);
  const mine = new Float64Array(12);
  const [sums, rings] = [mine.subarray(0, 2), mine.subarray(2)];
  for (let done = 0; done < count; done += BATCH) addPairs(random, Math.min(BATCH, count - done), sums, rings);

  const all = new Float64Array(mine.length);
  comm.allreduce(mine, all, Op.SUM);
  return { sumX: all[0], sumY: all[1], rings: all.subarray(2) };
}

export function matchesPublished(tally: Tally, published: { sumX: number; sumY: number }): boolean {
  return isClose(tally.sumX, published.sumX, 1e-8) && isClose(tally.sumY, published.sumY, 1e-8);
}
