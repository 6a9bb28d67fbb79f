// Which sizes to measure, and the rows that follow from the times.
import type { CollectiveOperation, SelectionRule } from '../../core/index.js';
import { UNSIZED } from '../common/sizes.js';
import type { Measurement, Timing } from './protocol.js';

const STEP = 4;
const UNSIZED_BLOCK = 1024;
/** Keeps the buffers of all ranks together, in an operation with a block for each pair of them, near this size. */
const JOB_BYTES = 2 ** 28;
/** The winner of the size before stays unless it is beaten by this factor, so that noise makes no rows. */
const MARGIN = 1.05;

export function sizesOf(operation: CollectiveOperation, ranks: number, maxBytes: number): number[] {
  if (UNSIZED.includes(operation)) return [UNSIZED_BLOCK];
  const limit = Math.min(maxBytes, JOB_BYTES / ranks ** (/^(bcast|.*reduce.*|.*scan)$/.test(operation) ? 1 : 2));
  const sizes = [8];
  while (sizes.at(-1)! * STEP <= limit) sizes.push(sizes.at(-1)! * STEP);
  return sizes;
}

interface Span {
  readonly winner: Timing;
  readonly minBytes: number;
  maxBytes: number;
}

/** A size speaks for those that are nearer to it, by ratio, than to its neighbours. */
function spansOf(sizes: readonly number[], timings: readonly Timing[]): Span[] {
  const spans: Span[] = [];
  timings[0]?.seconds.forEach((_, i) => {
    const best = timings.reduce((a, b) => (b.seconds[i] < a.seconds[i] ? b : a));
    const last = spans.at(-1);
    const maxBytes = sizes[i] * Math.sqrt(STEP);
    if (last !== undefined && last.winner.seconds[i] <= best.seconds[i] * MARGIN) last.maxBytes = maxBytes;
    else spans.push({ winner: best, minBytes: last === undefined ? 0 : last.maxBytes + 1, maxBytes });
  });
  return spans;
}

/** The rows for the measured team, and for smaller ones down to `minRanks`. */
export function rulesOf({ operation, team, sizes, timings }: Measurement, minRanks: number): SelectionRule[] {
  const spans = spansOf(sizes, timings);
  // Nonblocking calls pass over a winner that only blocks, and find the fastest of the others after it.
  if (spans.some(({ winner }) => winner.blockingOnly)) {
    const others = timings.filter(({ blockingOnly }) => !blockingOnly);
    spans.push(...spansOf(sizes, others));
  }
  return spans.map(({ winner, minBytes, maxBytes }) => ({
    operation,
    algorithm: winner.algorithm,
    ...(!UNSIZED.includes(operation) && { minBytes, maxBytes }),
    minRanks,
    maxRanks: team.size,
    placement: team.placement,
    oversubscribed: team.oversubscribed,
  }));
}
