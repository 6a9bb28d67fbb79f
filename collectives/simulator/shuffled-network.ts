import { moveBytes } from './lazy-region.js';
import { seededRandom } from './random.js';
import { SimulatedRank, type Transfer } from './rank.js';

/** A choice among all that thousands of ranks could do would miss the processor's caches at every step. */
const CHOICES = 128;

/**
 * The least helpful network that MPI allows. No send finishes before its receive is started, a buffer is read only
 * when its message moves, and whatever can happen next happens in a seeded random order.
 */
export class ShuffledNetwork {
  private possible: (SimulatedRank | Transfer)[] = [];
  private readonly random: () => number;

  constructor(seed: number) {
    this.random = seededRandom(~seed);
  }

  matched(send: Transfer): void {
    this.possible.push(send);
  }

  /** Starts the ranks, and returns when nothing more can happen. */
  run(ranks: readonly SimulatedRank[]): void {
    const possible = (this.possible = [...ranks] as typeof this.possible);
    while (possible.length > 0) {
      const index = possible.length - 1 - (this.random() % Math.min(possible.length, CHOICES));
      const next = possible[index];
      possible[index] = possible[possible.length - 1];
      possible.pop();
      if (next instanceof SimulatedRank) next.resume();
      else if (next.isSend && !next.landed) {
        moveBytes(next.match!.data, next.data);
        next.landed = true;
        possible.push(next, next.match!);
      } else {
        next.owner.finish(next);
        next.owner.resume();
      }
    }
  }
}
