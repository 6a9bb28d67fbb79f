// The first phase of Rabenseifner's algorithms. Partners are 1, 2, 4... players apart, so each partial result covers
// consecutive ranks, and any operator will do.
import type { AlgorithmCost, Team } from '../../core/index.js';
import { doubling, inTurn } from './cost.js';
import { foldCost, playersAmong, type Fold } from './fold.js';
import type { PartialResult } from './partial-result.js';

type Range = readonly [at: number, bytes: number];

/** One round: the half of its range that this rank kept, and the half that its partner did. */
interface Split {
  readonly bit: number;
  readonly partner: number;
  readonly kept: Range;
  readonly given: Range;
}

/** Leaves each player with one finished range of the result. Returns the rounds, the last one first. */
export function* halve(
  team: Team,
  fold: Fold,
  partial: PartialResult,
  itemBytes: number,
): Generator<number | void, Split[], void> {
  const splits: Split[] = [];
  let [at, bytes] = [0, partial.held.bytes];
  for (let bit = 1; bit < fold.players; bit *= 2) {
    const half = bytes === 0 ? 0 : Math.ceil(bytes / itemBytes / 2) * itemBytes;
    const lower: Range = [at, half];
    const upper: Range = [at + half, bytes - half];
    const [kept, given] = fold.player & bit ? [upper, lower] : [lower, upper];
    const partner = fold.rankOf(fold.player ^ bit);
    team.send(partial.held.slice(...given), partner);
    yield* partial.absorb(partner, ...kept);
    splits.unshift({ bit, partner, kept, given });
    [at, bytes] = kept;
  }
  return splits;
}

/** The cost of putting the players' ranges together again. */
export const regatherCost = (p: number, n: number): AlgorithmCost => doubling(playersAmong(p), n / playersAmong(p));

/** The cost of folding and halving. */
export function halvingCost(p: number, n: number): AlgorithmCost {
  const halves = regatherCost(p, n);
  return inTurn(foldCost(p, n), { ...halves, bytesCombined: halves.bytesMoved });
}
