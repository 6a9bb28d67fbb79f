import type { Verdict } from './protocol.js';

/** With fewer pairs, even a clean sweep could be chance. */
export const LEAST_ROUNDS = 8;
/** A smaller difference than this counts as noise, however steady it is. */
const MARGIN = 1.05;

const sorted = (values: readonly number[]): number[] => values.toSorted((a, b) => a - b);

export const median = (values: readonly number[]): number => sorted(values)[Math.floor(values.length / 2)];

/**
 * Whether the first way is the faster, from times that were taken in pairs. It takes a 99% confidence interval for the
 * median of their ratios, which assumes nothing about how they are spread.
 */
export function judge(first: readonly number[], second: readonly number[]): Verdict {
  const ratios = sorted(first.map((seconds, i) => seconds / second[i]));
  const outside = Math.max(0, Math.floor((ratios.length - 2.576 * Math.sqrt(ratios.length) - 1) / 2));
  if (ratios[outside] > MARGIN) return 'missed';
  return ratios[ratios.length - 1 - outside] < 1 / MARGIN ? 'met' : 'within noise';
}
