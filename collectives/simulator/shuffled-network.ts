import { moveBytes } from './lazy-region.js';
import { seededRandom } from './random.js';
import { SimulatedRank, type Transfer } from './rank.js';
import type { Network } from './world.js';

const MOVED = 1;

/**
 * The least helpful network that MPI allows. No send finishes before its receive is started, a buffer is read only
 * when its message moves, and whatever can happen next happens in a seeded random order.
 */
export class ShuffledNetwork implements Network {
  private possible: (SimulatedRank | Transfer)[] = [];
  private readonly random: () => number;

  constructor(seed: number) {
    this.random = seededRandom(~seed);
  }

  started(): void {}

  matched(send: Transfer): void {
    this.possible.push(send);
  }

  run(ranks: readonly SimulatedRank[]): void {
    const possible = (this.possible = [...ranks] as typeof this.possible);
    while (possible.length > 0) {
      const index = this.random() % possible.length;
      const next = possible[index];
      possible[index] = possible[possible.length - 1];
      possible.pop();
      if (next instanceof SimulatedRank) next.resume();
      else if (next.isSend && next.stage !== MOVED) {
        moveBytes(next.match!.data, next.data);
        next.stage = MOVED;
        possible.push(next, next.match!);
      } else {
        next.owner.finish(next);
        next.owner.resume();
      }
    }
  }
}
